package run

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"sync"

	"driftscope/internal/language/model"
	"driftscope/internal/language/setting"
	"driftscope/internal/solve/method"
	"driftscope/internal/solve/network"
	"driftscope/internal/solve/optimum"
)

// Cache compiles a problem, and finds its optimum, once for each objective, scheme
// and set of params. Any number of runs may share one, in any goroutines.
type Cache struct {
	Problem *model.Problem
	mutex   sync.Mutex
	setups  map[string]*Setup
}

// NewCache returns an empty cache.
func NewCache(p *model.Problem) *Cache { return &Cache{Problem: p, setups: map[string]*Setup{}} }

// Setup is a problem ready to run at any V.
type Setup struct {
	Original *model.Program // as written
	Program  *model.Program // as the scheme runs it
	Layout   *network.Layout
	Form     *method.Form

	central *Setup        // stands in for a scheme without queues
	turn    chan struct{} // guards found, and can be given up waiting for
	found   *optimum.Result
}

const maxSetups = 32

// Setup returns the problem under some settings.
func (c *Cache) Setup(ctx context.Context, settings setting.Settings) (*Setup, error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return c.setup(ctx, settings)
}

func (c *Cache) setup(ctx context.Context, settings setting.Settings) (*Setup, error) {
	key := fmt.Sprintln(settings.Objective, settings.Scheme)
	for _, name := range slices.Sorted(maps.Keys(settings.Params)) {
		key += settings.Params[name].String() + "\n"
	}
	if known := c.setups[key]; known != nil {
		return known, nil
	}
	program, err := c.Problem.Build(ctx, settings)
	if err != nil {
		return nil, err
	}
	s := &Setup{turn: make(chan struct{}, 1)}
	if s.Layout, err = network.Spread(ctx, program, settings.Scheme); err != nil {
		return nil, err
	}
	s.Original, s.Program = program, s.Layout.Program
	if s.Form, err = method.Compile(ctx, s.Program); err != nil {
		return nil, err
	}
	if s.Form.Policy = s.Layout.Policy; s.Layout.Policy != nil {
		settings.Scheme = setting.Central
		if s.central, err = c.setup(ctx, settings); err != nil {
			return nil, err
		}
	}
	if len(c.setups) >= maxSetups {
		clear(c.setups)
	}
	c.setups[key] = s
	return s, nil
}

// Optimum returns the optimum, with a multiplier for each of the Form's queues.
// It fails only if ctx ends first.
func (s *Setup) Optimum(ctx context.Context) (*optimum.Result, error) {
	if s.central != nil {
		found, err := s.central.Optimum(ctx)
		if err != nil {
			return nil, err
		}
		bare := *found
		bare.Multipliers, bare.Unique = nil, true
		return &bare, nil
	}
	select {
	case s.turn <- struct{}{}:
		defer func() { <-s.turn }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if s.found == nil {
		found, err := optimum.Find(ctx, s.Form)
		if err != nil {
			return nil, err
		}
		s.found = &found
	}
	return s.found, nil
}
