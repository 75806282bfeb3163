package skiplist

// A value is never stored twice at one address. So a call that finds the same one before and after
// it has seen a node at an end knows that the node had that value then.

// Min returns the entry with the least key, if there is one. It is linearizable and lock-free.
//
//concgen:op min unfixed=present,absent
func (m *Map[K, V]) Min() (key K, value V, ok bool) {
	g := m.domain.Acquire()
	defer g.Release()
	g.Enter()
	defer g.Exit()
	l := m.current()
	for n := l.head.next.Load(); n != nil; n = l.head.next.Load() {
		if current := n.value.Load(); current == nil {
			l.unlink(g, &l.head, n)
		} else if l.head.next.Load() == n && n.value.Load() == current {
			return n.key, *current, true
		}
	}
	return key, value, false
}

// Max returns the entry with the greatest key, if there is one. It is linearizable and lock-free.
//
//concgen:op max unfixed=present,absent
func (m *Map[K, V]) Max() (key K, value V, ok bool) { return m.last() }

func (m *Map[K, V]) last() (key K, value V, ok bool) {
	g := m.domain.Acquire()
	defer g.Release()
	g.Enter()
	defer g.Exit()
	l := m.current()
	for n := l.startForEnd(); ; {
		current := n.value.Load()
		switch next := n.next.Load(); {
		case next == nil && n == &l.head:
			return key, value, false
		case next == nil && current != nil && n.value.Load() == current:
			return n.key, *current, true
		case next == nil || next.isMarker:
			// n has changed, or has been removed.
			n = l.startForEnd()
		case next.value.Load() == nil:
			l.unlink(g, n, next)
		default:
			n = next
		}
	}
}

// startForEnd returns a node from which to search the list for its last.
func (l *list[K, V]) startForEnd() *node[K, V] {
	s := &l.levels[levelCount-1]
	for height := levelCount - 1; ; {
		right := s.right.Load()
		switch {
		case right != nil && right.isRemoved():
			s.right.CompareAndSwap(right, right.right.Load())
		case right != nil:
			s = right
		case height > 0 && s.down != nil:
			height, s = height-1, s.down
		case height > 0:
			height, s = height-1, &l.levels[height-1]
		case s.node != nil:
			return s.node
		default:
			return &l.head
		}
	}
}
