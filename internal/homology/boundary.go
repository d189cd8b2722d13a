package homology

import (
	"math/big"
	"math/bits"
	"slices"

	"github.com/mvrel/mvrel/internal/fault"
)

// morseFlow holds, for faces of one size, the combination of critical faces
// that the gradient paths carry each to.
type morseFlow struct {
	targets  []uint32
	places   []int // per face met: where its coefficients start, or -1 if all are 0
	entries  []int64
	overflow bool
}

// boundaryRank returns the rank of the Morse complex's map out of the critical faces of d vertices.
func (s *Solver) boundaryRank(d int) (int, error) {
	sources, targets := s.critical[d], s.critical[d-1]
	if len(sources) == 0 || len(targets) == 0 {
		return 0, nil
	}
	s.flows.Clear()
	s.flow = morseFlow{targets: targets, places: s.flow.places[:0], entries: s.flow.entries[:0]}
	var places []int
	for _, face := range sources {
		if place := s.boundary(face, 0, 1); place >= 0 {
			places = append(places, place)
		}
	}
	s.budget.Release(16 * len(s.flow.entries))
	if s.flow.overflow {
		return 0, &fault.Limit{What: "size of an entry of a boundary map", Max: maxEntry}
	}
	rows := make([][]int64, len(places))
	for i, place := range places {
		rows[i] = s.flow.entries[place:][:len(targets)]
	}
	return s.rank(rows), s.budget.Err()
}

// maxEntry keeps the sum of a face's neighbours within 63 bits.
const maxEntry = 1 << 57

func incidence(face, vertex uint32) int64 { return int64(1 - bits.OnesCount32(face&(vertex-1))&1*2) }

// boundary returns the place of sign times the flow of a face's boundary, less the side without skip.
func (s *Solver) boundary(face, skip uint32, sign int64) int {
	f, place := &s.flow, -1
	for rest := face &^ skip; rest != 0; rest &= rest - 1 {
		vertex := rest & -rest
		side := s.flowOf(face &^ vertex)
		if side < 0 {
			continue
		}
		if place < 0 {
			place = s.newRow()
		}
		factor, row := sign*incidence(face, vertex), f.entries[place:][:len(f.targets)]
		for i, x := range f.entries[side:][:len(row)] {
			row[i] += factor * x
			f.overflow = f.overflow || x > maxEntry || x < -maxEntry
		}
	}
	return place
}

func (s *Solver) newRow() int {
	s.budget.Take(16 * len(s.flow.targets))
	s.flow.entries = append(s.flow.entries, make([]int64, len(s.flow.targets))...)
	return len(s.flow.entries) - len(s.flow.targets)
}

func (s *Solver) flowOf(face uint32) int {
	vertex, critical := s.partner(face), s.free[face/64]>>(face%64)&1 != 0
	if vertex == 0 && !critical || !s.budget.Take(0) {
		return -1
	}
	id, fresh := s.flows.Add(uint64(face))
	if fresh {
		s.flow.places = append(s.flow.places, -1)
		var place int
		if critical {
			target, _ := slices.BinarySearch(s.flow.targets, face)
			place = s.newRow()
			s.flow.entries[place+target] = 1
		} else {
			place = s.boundary(face|vertex, vertex, -incidence(face|vertex, vertex))
		}
		s.flow.places[id] = place
	}
	return s.flow.places[id]
}

// rank eliminates in machine integers while pivots of 1 or -1 are at hand and
// the entries stay small, and hands what is left to exactRank.
func (s *Solver) rank(rows [][]int64) (rank int) {
	large := func(x int64) bool { return x > 1<<30 || x < -1<<30 }
	unit := func(x int64) bool { return x == 1 || x == -1 }
	for s.budget.Take(0) {
		rows = slices.DeleteFunc(rows, func(row []int64) bool { return slices.Max(row) == 0 && slices.Min(row) == 0 })
		at := slices.IndexFunc(rows, func(row []int64) bool { return slices.ContainsFunc(row, unit) })
		if at < 0 || slices.ContainsFunc(rows, func(row []int64) bool { return slices.ContainsFunc(row, large) }) {
			break
		}
		pivot, column := rows[at], slices.IndexFunc(rows[at], unit)
		rows, rank = slices.Delete(rows, at, at+1), rank+1
		for _, row := range rows {
			if factor := row[column] * pivot[column]; factor != 0 {
				for i, x := range pivot {
					row[i] -= factor * x
				}
			}
		}
	}
	return rank + s.exactRank(rows)
}

// exactRank is Gaussian elimination in fractions.
func (s *Solver) exactRank(rows [][]int64) int {
	var pivots [][]big.Rat // each is 0 in the leading columns of those before it
	leading := func(row []big.Rat) int { return slices.IndexFunc(row, func(x big.Rat) bool { return x.Sign() != 0 }) }
	for _, entries := range rows {
		row := make([]big.Rat, len(entries))
		for i, x := range entries {
			row[i].SetInt64(x)
		}
		for _, pivot := range pivots {
			column := leading(pivot)
			factor := new(big.Rat).Quo(&row[column], &pivot[column])
			for i := column; i < len(row) && factor.Sign() != 0 && s.budget.Take(0); i++ {
				row[i].Sub(&row[i], new(big.Rat).Mul(factor, &pivot[i]))
			}
		}
		if leading(row) >= 0 {
			pivots = append(pivots, row)
		}
	}
	return len(pivots)
}
