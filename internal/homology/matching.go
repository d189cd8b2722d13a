package homology

import (
	"math/bits"
	"slices"
)

// matching pairs each free face with the one that has one more vertex, taking
// the vertices in turn. Such a matching is acyclic (Jonsson 2008, Lemma 4.1).
// A set of faces has one bit for each subset of the vertices.
type matching struct {
	vertices, words int
	// raised holds, per vertex, the faces that were paired by adding it.
	raised []uint64
	free   []uint64
	// lower holds the faces that are in any of those.
	lower []uint64
	// critical lists the faces left over, by their number of vertices.
	critical [maxVertices + 2][]uint32
}

// lacking marks the faces in a word that lack each of the first six vertices.
var lacking = [6]uint64{
	0x5555555555555555, 0x3333333333333333, 0x0f0f0f0f0f0f0f0f,
	0x00ff00ff00ff00ff, 0x0000ffff0000ffff, 0x00000000ffffffff,
}

func (m *matching) match(facets []uint64, vertices int) {
	m.vertices, m.words = vertices, 1<<max(0, vertices-6)
	m.raised = slices.Grow(m.raised[:0], vertices*m.words)[:vertices*m.words]
	m.fill(facets)
	free := m.free
	m.lower = slices.Grow(m.lower[:0], m.words)[:m.words]
	lower := m.lower[:len(free)]
	clear(lower)
	for vertex := range vertices {
		raised := m.raised[vertex*m.words:][:len(free)]
		if vertex < 6 {
			shift := uint(1) << vertex
			for w, word := range free {
				raised[w] = word & (word >> shift) & lacking[vertex]
				free[w] = word &^ (raised[w] | raised[w]<<shift)
				lower[w] |= raised[w]
			}
			continue
		}
		for half, w := 1<<(vertex-6), 0; w < len(free); w = (w | half + 1) &^ half {
			both := free[w] & free[w+half]
			raised[w], raised[w+half], lower[w] = both, 0, lower[w]|both
			free[w], free[w+half] = free[w]&^both, free[w+half]&^both
		}
	}
	for d := range vertices + 2 {
		m.critical[d] = m.critical[d][:0]
	}
	for w, word := range free {
		for ; word != 0; word &= word - 1 {
			face := uint32(64*w + bits.TrailingZeros64(word))
			m.critical[bits.OnesCount32(face)] = append(m.critical[bits.OnesCount32(face)], face)
		}
	}
}

// fill makes every subset of a facet free.
func (m *matching) fill(facets []uint64) {
	m.free = slices.Grow(m.free[:0], m.words)[:m.words]
	free := m.free
	clear(free)
	for _, facet := range facets {
		word := uint64(1) << (facet % 64)
		for vertex, mask := range lacking {
			word |= word >> (1 << vertex) & mask
		}
		free[facet/64] |= word
	}
	for half := 1; half < len(free); half *= 2 {
		for start := 0; start < len(free); start += 2 * half {
			for w := start; w < start+half; w++ {
				free[w] |= free[w+half]
			}
		}
	}
}

// partner returns the vertex that a face was paired by adding, as a set, or 0.
func (m *matching) partner(face uint32) uint32 {
	if m.lower[face/64]>>(face%64)&1 == 0 {
		return 0
	}
	for rest := ^face & (1<<m.vertices - 1); rest != 0; rest &= rest - 1 {
		if m.raised[bits.TrailingZeros32(rest)*m.words+int(face/64)]>>(face%64)&1 != 0 {
			return rest & -rest
		}
	}
	return 0
}
