package packed

import (
	"math/bits"
	"slices"
)

// Colon finds the minimal generators of (list) : pivot, where no monomial of
// the list divides the pivot. It sets variables to the product of those of
// degree 1, and appends the others to out, in order.
func Colon(out, list, pivot, variables []uint64) []uint64 {
	if len(pivot) == 1 {
		start := len(out)
		out = slices.Grow(out, len(list)+vectorWords)
		var count int
		variables[0], count = colonWord(out[start:cap(out)], list, pivot[0])
		return out[:start+count]
	}
	words := len(pivot)
	clear(variables)
	for i := 0; i < len(list); i += words {
		if m := list[i : i+words]; excess(m, pivot) == 1 {
			includeExcess(variables, m, pivot)
		}
	}
	start := len(out)
	for i := 0; i < len(list); i += words {
		if m := list[i : i+words]; !Meets(m, variables) {
			out = appendExcess(out, m, pivot)
		}
	}
	return out[:start+len(Minimize(out[start:], words))]
}

// excess counts the variables of m that the pivot lacks.
func excess(m, pivot []uint64) int {
	count := 0
	for w, word := range m {
		count += bits.OnesCount64(word &^ pivot[w])
	}
	return count
}

func includeExcess(variables, m, pivot []uint64) {
	for w, word := range m {
		variables[w] |= word &^ pivot[w]
	}
}

func appendExcess(out, m, pivot []uint64) []uint64 {
	for w, word := range m {
		out = append(out, word&^pivot[w])
	}
	return out
}

// vectorWords is how far past its result a kernel may write.
const vectorWords = 8

// colonPortable is Colon for monomials of one word. out has room for the whole list.
func colonPortable(out, list []uint64, pivot uint64) (variables uint64, count int) {
	for _, m := range list {
		m &^= pivot
		if m&(m-1) != 0 {
			m = 0
		}
		variables |= m
	}
	for _, m := range list {
		out[count] = m &^ pivot
		if m&variables == 0 {
			count++
		}
	}
	return variables, minimizePortable(out[:count])
}

// minimizePortable is Minimize for monomials of one word.
func minimizePortable(list []uint64) int {
	if len(list) < 2 {
		return len(list)
	}
	if len(list) > 256 {
		return len(Minimize(list, 1))
	}
	slices.Sort(list)
	kept := 1
next:
	for _, m := range list[1:] {
		for _, divisor := range list[:kept] {
			if divisor&^m == 0 {
				continue next
			}
		}
		list[kept] = m
		kept++
	}
	return kept
}

func colonWord(out, list []uint64, pivot uint64) (uint64, int) {
	return colonPortable(out, list, pivot)
}
