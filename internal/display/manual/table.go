package manual

import (
	"regexp"
	"strings"

	"driftscope/internal/language/format"
)

var cell = regexp.MustCompile(`\|((?:\\\||[^|])*)`)

// table sets rows in columns, the last of which may wrap. Where that leaves it
// too little room, each row becomes a short entry of its own.
func (p *page) table(lines []string) {
	var rows [][]string
	var widths []int
	for _, line := range lines {
		if strings.Trim(line, "|-: ") == "" {
			continue
		}
		var row []string
		for c, match := range cell.FindAllStringSubmatch(strings.TrimSuffix(strings.TrimSpace(line), "|"), -1) {
			row = append(row, p.inline(strings.TrimSpace(match[1])))
			if c == len(widths) {
				widths = append(widths, 0)
			}
			widths[c] = max(widths[c], format.Width(row[c]))
		}
		rows = append(rows, row)
	}
	if len(rows) == 0 {
		return
	}
	last := len(widths) - 1
	indent := 2
	for _, width := range widths[:last] {
		indent += width + 2
	}
	if p.width-indent < min(widths[last], p.width/2) {
		p.entries(rows)
		return
	}
	for _, row := range rows {
		label := "  "
		for c, text := range row[:len(row)-1] {
			label += text + strings.Repeat(" ", widths[c]+2-format.Width(text))
		}
		p.paragraph(label, indent, row[len(row)-1])
	}
}

func (p *page) entries(rows [][]string) {
	heading := rows[0]
	for _, row := range rows[1:] {
		if row[0] != "" {
			p.paragraph("", 2, row[0])
		}
		for c, text := range row[1:min(len(row), len(heading))] {
			if len(heading) > 2 && text != "" {
				p.paragraph("", 6, heading[1+c]+": "+text)
			} else if text != "" {
				p.paragraph("", 6, text)
			}
		}
	}
}
