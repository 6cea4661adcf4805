// Package shared bounds what concurrent requests share: cached bytes, and work in progress.
package shared

import (
	"sync"

	"github.com/golang/groupcache/lru"
)

// overhead is about what an entry takes beside its bytes.
const overhead = 256

// Cache keeps the most recently used bytes, up to a total size.
type Cache[K comparable] struct {
	mutex       sync.Mutex
	entries     lru.Cache
	size, limit int
}

// NewCache makes a cache of so many bytes.
func NewCache[K comparable](limit int) *Cache[K] {
	c := &Cache[K]{limit: limit}
	c.entries.OnEvicted = func(_ lru.Key, data any) { c.size -= cap(data.([]byte)) + overhead }
	return c
}

// Get returns bytes that must not be changed.
func (c *Cache[K]) Get(key K) ([]byte, bool) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	entry, _ := c.entries.Get(key)
	data, ok := entry.([]byte)
	return data, ok
}

// Add keeps data, unless it would push out more than an eighth of the cache.
func (c *Cache[K]) Add(key K, data []byte) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if _, held := c.entries.Get(key); held || cap(data) > c.limit/8 {
		return
	}
	c.entries.Add(key, data)
	for c.size += cap(data) + overhead; c.size > c.limit; {
		c.entries.RemoveOldest()
	}
}
