package system

import (
	"slices"

	"github.com/mvrel/mvrel/pkg/budget"
	"github.com/mvrel/mvrel/pkg/diagram"
)

// adder accepts when the weights reach k. It remembers how much it needs on top
// of the least that the remaining components give.
type adder struct {
	top  []int
	rows [][]int64 // per component, or one for all
	need int64
	// least holds each component's least weight, which is taken off all its weights.
	least []int64
	// most[i] is the most that components i and later add.
	most []int64
	// sums[j] lists all that the last j components can add. Needs that no sum
	// lies between are one need, which keeps the last layers narrow.
	sums [][]int64
}

// maxListedSums bounds one list of adder.sums.
const maxListedSums = 1 << 16

func newAdder(top []int, rows [][]int64, k int64, b *budget.Budget) (*adder, error) {
	n := len(top)
	if !b.Take(16 * n) {
		return nil, b.Err()
	}
	a := &adder{top: top, rows: rows, need: k, least: make([]int64, n), most: make([]int64, n+1), sums: [][]int64{{0}}}
	for i := n - 1; i >= 0; i-- {
		row := rows[i%len(rows)][:top[i]+1]
		a.least[i] = slices.Min(row)
		a.need -= a.least[i]
		a.most[i] = a.most[i+1] + slices.Max(row) - a.least[i]
	}
	for i, room := n-1, b.Left()/64; i >= n/3; i-- {
		last := a.sums[len(a.sums)-1]
		size := int64(len(last) * (top[i] + 1))
		if room -= size; room < 0 || len(last) > maxListedSums || len(last) > 64 && int64(2*len(last)) > a.most[i+1] {
			break
		}
		a.sums = append(a.sums, a.addSums(last, i))
		b.Take(8 * int(size))
	}
	return a, b.Err()
}

func (a *adder) weight(component, state int) int64 {
	return a.rows[component%len(a.rows)][state] - a.least[component]
}

// addSums returns, in order, all sums of an entry of a sorted list and a weight of the component.
func (a *adder) addSums(sums []int64, component int) []int64 {
	var merged []int64
	a.mergeSums(sums, component, func(sum int64, _, _ int) {
		if len(merged) == 0 || merged[len(merged)-1] != sum {
			merged = append(merged, sum)
		}
	})
	return merged
}

// mergeSums visits, in rising order, each entry of a sorted list plus the weight of each state.
func (a *adder) mergeSums(sums []int64, component int, visit func(sum int64, entry, state int)) {
	const spent = 1<<63 - 1
	states := a.top[component] + 1
	heads, entries := make([]int64, states), make([]int, states)
	for state := range heads {
		heads[state] = sums[0] + a.weight(component, state)
	}
	for range states * len(sums) {
		best := 0
		for state, head := range heads {
			if head < heads[best] {
				best = state
			}
		}
		entry := entries[best]
		visit(heads[best], entry, best)
		if entries[best]++; entry+1 == len(sums) {
			heads[best] = spent
		} else {
			heads[best] += sums[entry+1] - sums[entry]
		}
	}
}

func (a *adder) Start() diagram.Memory     { return a.memory(0, a.need) }
func (*adder) Accepts(diagram.Memory) bool { return false }
func (*adder) Steady(int) bool             { return false }

func (a *adder) Next(component int, from diagram.Memory, state int) diagram.Memory {
	return a.memory(component+1, int64(from)-a.weight(component, state))
}

func (a *adder) memory(next int, need int64) diagram.Memory {
	switch left := len(a.top) - next; {
	case need <= 0:
		return diagram.Accept
	case need > a.most[next]:
		return diagram.Reject
	case left < len(a.sums):
		at, _ := slices.BinarySearch(a.sums[left], need)
		need = a.sums[left][at]
	}
	return diagram.Memory(need)
}
