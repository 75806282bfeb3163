package a

import "testing"

func TestWithoutSubscribers(t *testing.T) {
	h := NewHub()
	h.mu.Lock()
	defer h.mu.Unlock()
	h.nameIfOpen()
	h.Name() // want `h.mu is held .* locked again by Hub.Name`
}
