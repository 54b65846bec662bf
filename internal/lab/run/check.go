package run

import (
	"context"
	"maps"
	"slices"

	"driftscope/internal/language/expr"
	"driftscope/internal/language/model"
	"driftscope/internal/language/setting"
)

// checkRun returns the setup that a run starts with, or why it cannot be run.
func checkRun(ctx context.Context, cache *Cache, settings setting.Settings, events []model.Event, options Options) (*Setup, error) {
	setup, err := cache.Setup(ctx, settings)
	if err != nil {
		return nil, err
	}
	for _, name := range slices.Sorted(maps.Keys(settings.Weights)) {
		if err := setup.checkQueue(settings.Weights[name]); err != nil {
			return nil, err
		}
	}
	if err := (demand{setup, settings, options, 1}).check(); err != nil {
		return nil, err
	}
	_, err = checkEvents(ctx, cache, settings, events, options)
	return setup, err
}

// checkEvents returns the settings after some events, or why one cannot happen.
func checkEvents(ctx context.Context, cache *Cache, settings setting.Settings, events []model.Event, options Options) (setting.Settings, error) {
	var history historyDemand
	for _, e := range events {
		for _, c := range changesOf(e) {
			setup, err := checkChange(ctx, cache, settings, c)
			if err != nil {
				return settings, err
			}
			settings = settings.With(c)
			if err := (demand{setup, settings, options, 1}).check(); err != nil {
				return settings, err
			}
			if err := history.add(setup, settings, e.Slot, c); err != nil {
				return settings, err
			}
		}
	}
	return settings, nil
}

// checkChange returns the setup after a change, or why there is none.
func checkChange(ctx context.Context, cache *Cache, settings setting.Settings, c setting.Change) (*Setup, error) {
	setup, err := cache.Setup(ctx, settings.With(c))
	if err == nil && (c.Kind == setting.OfQueue || c.Kind == setting.OfWeight) {
		err = setup.checkQueue(c)
	}
	return setup, err
}

// checkQueue refuses a level or a weight for a queue that cannot take it.
func (s *Setup) checkQueue(c setting.Change) error {
	places := s.queuesCalled(c.Name)
	if len(places) == 0 {
		return c.Errorf("there is no queue called %s", c.Name).Suggest(c.Name, s.Form.QueueNames())
	}
	if c.Kind == setting.OfWeight {
		return nil
	}
	for _, k := range places {
		if err := checkLevel(s.Form.Queues()[k], c); err != nil {
			return err
		}
	}
	return nil
}

func checkLevel(queue model.Row, c setting.Change) error {
	allowed := levelsOf(queue)
	switch {
	case !(c.Number*c.Number <= expr.Huge):
		return c.Errorf("a queue must lie between -1e50 and 1e50")
	case allowed.Clamp(c.Number) == c.Number:
		return nil
	case isStore(queue):
		return c.Errorf("the store %s must lie between %g and %g", queue.Name, allowed.Lo, allowed.Hi)
	case queue.Backlog != nil:
		return c.Errorf("the queue %s cannot be negative", queue.Name)
	}
	return c.Errorf("the queue %s belongs to an inequality, so it cannot be negative", queue.Name)
}

// withoutStrayWeights drops the weights of queues that the setup does not have,
// as after a change of size or scheme.
func (s *Setup) withoutStrayWeights(settings setting.Settings) setting.Settings {
	settings.Weights = maps.Clone(settings.Weights)
	maps.DeleteFunc(settings.Weights, func(name string, _ setting.Change) bool { return s.queuesCalled(name) == nil })
	return settings
}
