package study

import (
	"sync"

	"github.com/mvrel/mvrel/pkg/mvtree"
)

// spareWalkers keeps up to one walker for each thread, since growing its memory
// again costs a short task a tenth of its time. A sync.Pool loses them too often.
type spareWalkers struct {
	mu   sync.Mutex
	list []treeWalker
}

type treeWalker struct {
	*mvtree.Walker
	tree  *mvtree.Tree
	depth int
}

func (s *spareWalkers) take(tree *mvtree.Tree, depth int) treeWalker {
	s.mu.Lock()
	defer s.mu.Unlock()
	if last := len(s.list) - 1; last >= 0 {
		w := s.list[last]
		s.list[last], s.list = treeWalker{}, s.list[:last]
		if w.tree == tree && w.depth == depth {
			return w
		}
	}
	return treeWalker{tree.Walker(depth), tree, depth}
}

func (s *spareWalkers) keep(w treeWalker) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.list = append(s.list, w)
}
