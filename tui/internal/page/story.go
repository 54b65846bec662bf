package page

import "strings"

// Story parts what a file says about itself from where it is from, which can wait.
func Story(about []string) (story, sources string) {
	story, sources, hasSources := strings.Cut(strings.Join(about, " "), "Source: ")
	if hasSources {
		sources = "Source: " + sources
	}
	return story, sources
}
