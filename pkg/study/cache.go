package study

import (
	"context"
	"errors"
	"sync"
)

// cache keeps what points and tasks share, refusals included, so that each
// thing is built once however many threads ask. Past its limit in bytes it
// forgets what was used longest ago.
type cache struct {
	walkers spareWalkers

	mutex        sync.Mutex
	entries      map[cacheKey]*cacheEntry
	bytes, limit int64
	clock        uint64
}

type cacheKey struct {
	idealID
	what string
	// Whatever else the thing depends on.
	memory  int64
	variant [3]int
}

type cacheEntry struct {
	ready chan struct{}
	value any // of one type for each cacheKey.what
	err   error
	bytes int64 // 0 until it is built
	used  uint64
}

// entryBytes is the least that an entry counts for, which bounds their number.
const entryBytes = 64 << 10

var errAbandoned = errors.New("the thread that was building this has stopped")

// cached returns the value under a key. build returns it with its size in bytes.
func cached[V any](ctx context.Context, c *cache, key cacheKey, build func() (V, int, error)) (value V, err error) {
	for {
		entry, fresh := c.claim(key)
		if fresh {
			bytes := 0
			defer func() { c.admit(key, entry, bytes) }()
			value, bytes, err = build()
			entry.value, entry.err = value, err
			return value, err
		}
		select {
		case <-entry.ready:
		case <-ctx.Done():
			return value, ctx.Err()
		}
		if entry.err == nil || refused(entry.err) {
			return entry.value.(V), entry.err
		}
	}
}

func (c *cache) claim(key cacheKey) (entry *cacheEntry, fresh bool) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if entry = c.entries[key]; entry == nil {
		entry, fresh = &cacheEntry{ready: make(chan struct{}), err: errAbandoned}, true
		c.entries[key] = entry
	}
	c.clock++
	entry.used = c.clock
	return entry, fresh
}

func (c *cache) admit(key cacheKey, entry *cacheEntry, bytes int) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	defer close(entry.ready)
	if entry.err != nil && !refused(entry.err) {
		delete(c.entries, key)
		return
	}
	if key.system != nil {
		bytes += 8 * key.system.N() // which the key keeps alive
	}
	size := max(int64(bytes), entryBytes)
	if c.bytes+size > c.limit {
		c.forget(c.limit*3/4 - size)
	}
	c.clock++
	c.bytes, entry.bytes, entry.used = c.bytes+size, size, c.clock
}

// forget drops entries, in sweeps from the oldest on, until so many bytes are left.
// Small ones go last: they are often refusals that took long to find.
func (c *cache) forget(keep int64) {
	for age := c.clock; c.bytes > max(keep, 64*entryBytes); age /= 2 {
		for key, entry := range c.entries {
			small := entry.bytes == entryBytes && len(c.entries) <= 64
			if entry.bytes > 0 && c.clock-entry.used >= age && !small {
				c.bytes -= entry.bytes
				delete(c.entries, key)
			}
		}
		if age == 0 {
			return
		}
	}
}
