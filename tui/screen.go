package tui

import (
	"context"
	"time"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/colorprofile"

	"driftscope/internal/display/chart"
	"driftscope/internal/display/plots"
	"driftscope/internal/lab/launch"
	"driftscope/internal/lab/run"
	"driftscope/internal/lab/study"
	"driftscope/internal/language/syntax"
	"driftscope/internal/solve/method"
)

// screen is the root Bubble Tea model.
type screen struct {
	config Config
	jobs   jobs
	driver
	timeline plots.Timeline  // the latest snapshot, and how to show it
	working  *method.Working // of the slot in focus

	width, height int
	profile       colorprofile.Profile
	dark          bool
	theme         *chart.Theme

	view    viewID
	zoom    int // the enlarged panel, counted from 1
	scroll  int
	overlay overlay
	notice  notice
	targets []target // what the last frame lets the mouse click

	theory    bool
	constants lazy[*run.Setup, study.Constants]
	plane     planeView
	study     studyView
	network   networkView
	script    scriptState
	file      fileWatch
	command   tea.Cmd // for Bubble Tea, once this message is handled
}

// overlay is a dialog that takes the keys while it is open.
type overlay interface {
	press(m *screen, key tea.KeyPressMsg)
	draw(m *screen, body chart.Canvas)
	hint() string
}

// notice is a message that stands in for the sentence for a while.
type notice struct {
	text    string
	isError bool
	until   time.Time
}

func newScreen(config Config) (*screen, error) {
	m := &screen{config: config, width: 80, height: 24, dark: true, theme: &chart.Theme{}}
	m.jobs.ctx, m.jobs.cancel = context.WithCancel(context.Background())
	run, err := config.Plan.Start(context.TODO(), live)
	if err != nil {
		return nil, err
	}
	m.session.run, m.pace, m.stale = run, defaultPace, true
	m.timeline = plots.Timeline{Snapshot: run.Snapshot(), Live: true}
	if config.ChooseLesson {
		m.pickLesson()
	}
	return m, nil
}

var live = run.Options{Live: true}

// open replaces the problem, and keeps the way of looking at it.
func (m *screen) open(plan launch.Plan) {
	m.config.Plan, m.script, m.file.mistake = plan, scriptState{}, ""
	m.timeline.Cursor, m.scroll, m.paused = 0, 0, false
	m.do(func(s *session) error { return s.replace(plan.Start(context.TODO(), live)) })
}

func (m *screen) Init() tea.Cmd {
	m.catchUp()
	return tea.RequestBackgroundColor
}

func (m *screen) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	m.command = nil
	switch msg := msg.(type) {
	case outcome:
		m.jobs.waiting--
		msg(m)
	case tea.KeyPressMsg:
		m.press(msg)
	case tea.PasteMsg:
		if p, isOpen := m.overlay.(*prompt); isOpen {
			p.input, _ = p.input.Update(msg)
		}
	case tea.MouseClickMsg:
		m.click(msg.X, msg.Y)
	case tea.WindowSizeMsg:
		m.width, m.height = msg.Width, msg.Height
	case tea.ColorProfileMsg:
		m.profile = msg.Profile
		m.theme = chart.NewTheme(m.profile, m.dark)
	case tea.BackgroundColorMsg:
		m.dark = msg.IsDark()
		m.theme = chart.NewTheme(m.profile, m.dark)
	}
	m.catchUp()
	return m, m.command
}

// catchUp starts whatever work the screen's state now calls for.
func (m *screen) catchUp() {
	m.drive()
	m.watchFile()
	m.runStudy()
	now := m.timeline.Snapshot
	if m.theory {
		m.constants.want(&m.jobs, now.Setup, func(context.Context) study.Constants { return study.ConstantsOf(now.Setup.Form) })
	}
	if prepare := views[m.view].prepare; prepare != nil && now.Phase != run.Preparing {
		prepare(m)
	}
}

func (m *screen) tell(text string) { m.notice = notice{text, false, time.Now().Add(6 * time.Second)} }

func (m *screen) complain(err error) {
	m.notice = notice{syntax.Brief(err), true, time.Now().Add(20 * time.Second)}
}

// bounds returns the theory for the current segment, if it is on and known.
func (m *screen) bounds() study.Theory {
	if !m.theory || m.constants.value == nil || m.timeline.Phase == run.Preparing {
		return study.Theory{}
	}
	return study.TheoryOf(&m.timeline.Segment, *m.constants.value)
}
