package job

import "context"

// Lazy is a value that a job computes for the latest key asked for.
type Lazy[Key comparable, Value any] struct {
	Key    Key
	Value  *Value // nil until it is there
	cancel context.CancelFunc
}

// Want starts computing the value for a key, unless that is the key already.
func (l *Lazy[Key, Value]) Want(pool *Pool, key Key, compute func(context.Context) Value) {
	if l.cancel != nil && l.Key == key {
		return
	}
	if l.cancel != nil {
		l.cancel()
	}
	l.Key = key
	l.Value = nil
	l.cancel = pool.Start(func(ctx context.Context) Outcome {
		value := compute(ctx)
		if ctx.Err() != nil {
			return Nothing
		}
		return func() {
			if l.Key == key {
				l.Value = &value
			}
		}
	})
}
