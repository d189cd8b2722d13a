// Package prob holds the state distributions of components and the arithmetic
// that they are evaluated in: [Float], which is fast and never underflows, and
// [Big], which has any precision.
package prob

import (
	"math"
	"math/big"
)

// Float is a number with about 100 bits of precision and an exponent that does
// not underflow. The zero value is 0.
//
// It is a double-word number (Dekker 1971) times a power of two.
type Float struct {
	hi, lo float64 // 2^-200 <= |hi| < 2^200, unless the number is 0
	scale  int     // in steps of 2^400
}

// Epsilon bounds the relative error of one operation on Floats.
const Epsilon = 0x1p-100

const (
	stepBits = 400
	step     = 0x1p400
	smallest = 0x1p-200
	largest  = 0x1p200
)

// NewFloat returns x, which must be finite.
func NewFloat(x float64) Float { return Float{hi: x}.normal() }

// FromWords returns hi + lo, which must be finite.
func FromWords(hi, lo float64) Float { return NewFloat(hi).Add(NewFloat(lo)) }

// FromRat returns r, rounded.
func FromRat(r *big.Rat) Float {
	if r.IsInt() {
		return fromInt(r.Num())
	}
	return fromInt(r.Num()).Quo(fromInt(r.Denom()))
}

func fromInt(n *big.Int) Float {
	if n.BitLen() <= 53 {
		return Float{hi: float64(n.Int64())}
	}
	return fromBig(new(big.Float).SetInt(n))
}

func fromBig(x *big.Float) Float {
	var mantissa, head big.Float
	exponent := x.MantExp(&mantissa)
	hi, _ := mantissa.Float64()
	lo, _ := mantissa.Sub(&mantissa, head.SetFloat64(hi)).Float64()
	return Float{hi: hi, lo: lo}.Ldexp(exponent)
}

func (x Float) normal() Float {
	if a := math.Abs(x.hi); a >= smallest && a < largest {
		return x
	}
	return x.rescaled()
}

func (x Float) rescaled() Float {
	if x.hi == 0 {
		return Float{}
	}
	for math.Abs(x.hi) < smallest {
		x = Float{x.hi * step, x.lo * step, x.scale - 1}
	}
	for math.Abs(x.hi) >= largest && !math.IsInf(x.hi, 0) {
		x = Float{x.hi / step, x.lo / step, x.scale + 1}
	}
	return x
}

// Ldexp returns x times 2^exponent.
func (x Float) Ldexp(exponent int) Float {
	factor := math.Ldexp(1, exponent%stepBits)
	return Float{x.hi * factor, x.lo * factor, x.scale + exponent/stepBits}.normal()
}

// Add returns x + y.
func (x Float) Add(y Float) Float {
	if x.scale != y.scale {
		if x.scale < y.scale {
			x, y = y, x
		}
		switch {
		case x.hi == 0:
			return y
		case y.hi == 0 || x.scale-y.scale > 1:
			return x
		}
		y.hi, y.lo = y.hi/step, y.lo/step
	}
	s, e := twoSum(x.hi, y.hi)
	t, f := twoSum(x.lo, y.lo)
	s, e = quickSum(s, e+t)
	s, e = quickSum(s, e+f)
	return Float{s, e, x.scale}.normal()
}

// Sub returns x - y.
func (x Float) Sub(y Float) Float { return x.Add(y.Neg()) }

// Mul returns x * y.
func (x Float) Mul(y Float) Float {
	p := float64(x.hi * y.hi) // the conversion forbids fusing p into a later sum
	hi, lo := quickSum(p, math.FMA(x.hi, y.hi, -p)+(x.hi*y.lo+x.lo*y.hi))
	return Float{hi, lo, x.scale + y.scale}.normal()
}

// AddProduct returns x + a*b, for x, a and b that are not negative. With no
// cancellation to fear, it is twice as fast as Add after Mul.
func (x Float) AddProduct(a, b Float) Float {
	scale := a.scale + b.scale
	if x.scale != scale && x.hi != 0 {
		return x.Add(a.Mul(b))
	}
	p := float64(a.hi * b.hi)
	s, e := twoSum(x.hi, p)
	hi, lo := quickSum(s, e+(x.lo+math.FMA(a.hi, b.hi, -p)+(a.hi*b.lo+a.lo*b.hi)))
	if hi >= smallest && hi < largest {
		return Float{hi, lo, scale}
	}
	return Float{hi, lo, scale}.rescaled()
}

// Quo returns x / y, for y other than 0.
func (x Float) Quo(y Float) Float {
	q := x.hi / y.hi
	p := float64(q * y.hi)
	remainder := (x.hi - p) - math.FMA(q, y.hi, -p) + x.lo - q*y.lo
	hi, lo := quickSum(q, remainder/y.hi)
	return Float{hi, lo, x.scale - y.scale}.normal()
}

// Neg returns -x.
func (x Float) Neg() Float { return Float{0 - x.hi, 0 - x.lo, x.scale} }

// Abs returns |x|.
func (x Float) Abs() Float {
	if x.hi < 0 {
		return x.Neg()
	}
	return x
}

// Sign returns -1, 0 or 1.
func (x Float) Sign() int {
	switch {
	case x.hi < 0:
		return -1
	case x.hi > 0:
		return 1
	}
	return 0
}

// Cmp returns the sign of x - y.
func (x Float) Cmp(y Float) int { return x.Sub(y).Sign() }

// Int returns n, for |n| up to 2^53.
func (Float) Int(n int) Float { return Float{hi: float64(n)} }

// Float returns x. It makes Float a [Number].
func (x Float) Float() Float { return x }

// Float64 returns the nearest float64, which is 0 or infinite outside that type's range.
func (x Float) Float64() float64 {
	if x.scale == 0 {
		return x.hi
	}
	return math.Ldexp(x.hi, x.scale*stepBits)
}

// Words returns two float64s whose sum is x, where x is within their range.
func (x Float) Words() (hi, lo float64) {
	return x.Float64(), math.Ldexp(x.lo, x.scale*stepBits)
}

// Log10 returns the decimal logarithm of x.
func (x Float) Log10() float64 {
	return math.Log10(x.hi) + float64(x.scale)*(stepBits*math.Ln2/math.Ln10)
}

// printMargin covers rounding to 53 bits and printing that in its shortest form.
const printMargin = 0x1p-51

// Below returns a number that is at most x - margin, also as it is printed.
func (x Float) Below(margin Float) Float { return x.Neg().Above(margin).Neg() }

// Above returns a number that is at least x + margin, also as it is printed.
func (x Float) Above(margin Float) Float {
	x = x.Add(margin)
	x = x.Add(x.Abs().Mul(Float{hi: printMargin}))
	x.lo = 0
	return x
}

// Min returns the smaller of x and y.
func Min(x, y Float) Float {
	if x.Cmp(y) > 0 {
		return y
	}
	return x
}

// Max returns the larger of x and y.
func Max(x, y Float) Float {
	if x.Cmp(y) < 0 {
		return y
	}
	return x
}

func twoSum(a, b float64) (sum, rounding float64) {
	sum = a + b
	fromB := sum - a
	return sum, (a - (sum - fromB)) + (b - fromB)
}

// quickSum is twoSum for |a| >= |b|.
func quickSum(a, b float64) (sum, rounding float64) {
	sum = a + b
	return sum, b - (sum - a)
}
