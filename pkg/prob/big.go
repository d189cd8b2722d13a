package prob

import "math/big"

// Number is what the evaluators need of an arithmetic: [Float] or [Big].
// The zero value is 0.
type Number[T any] interface {
	Add(T) T
	Sub(T) T
	Mul(T) T
	Quo(T) T
	// AddProduct returns the receiver plus a product, all three not negative.
	AddProduct(T, T) T
	Sign() int
	// Int returns an integer in the receiver's precision.
	Int(int) T
	Float() Float
	Big() Big
}

// Power returns x^n for n >= 0.
func Power[T Number[T]](x T, n int) T {
	result := x.Int(1)
	for ; n > 0; n >>= 1 {
		if n&1 == 1 {
			result = result.Mul(x)
		}
		if n > 1 {
			x = x.Mul(x)
		}
	}
	return result
}

// MaxPrecision is the most bits that a computation in [Big] may ask for.
const MaxPrecision = 1 << 22

// Big is an immutable binary floating-point number of any precision. A result
// has the greater precision of its operands. The zero value is 0.
type Big struct{ f *big.Float }

// NewBig returns r rounded to a precision in bits.
func NewBig(r *big.Rat, precision uint) Big {
	return Big{new(big.Float).SetPrec(precision).SetRat(r)}
}

var bigZero big.Float

func (x Big) value() *big.Float {
	if x.f == nil {
		return &bigZero
	}
	return x.f
}

// Add returns x + y.
func (x Big) Add(y Big) Big { return Big{new(big.Float).Add(x.value(), y.value())} }

// Sub returns x - y.
func (x Big) Sub(y Big) Big { return Big{new(big.Float).Sub(x.value(), y.value())} }

// Mul returns x * y.
func (x Big) Mul(y Big) Big { return Big{new(big.Float).Mul(x.value(), y.value())} }

// AddProduct returns x + a*b.
func (x Big) AddProduct(a, b Big) Big { return x.Add(a.Mul(b)) }

// Quo returns x / y, for y other than 0.
func (x Big) Quo(y Big) Big { return Big{new(big.Float).Quo(x.value(), y.value())} }

// Sign returns -1, 0 or 1.
func (x Big) Sign() int { return x.value().Sign() }

// Int returns n in the precision of x, or exactly if that is more.
func (x Big) Int(n int) Big {
	return Big{new(big.Float).SetPrec(max(x.value().Prec(), 64)).SetInt64(int64(n))}
}

// Float rounds x.
func (x Big) Float() Float { return fromBig(x.value()) }

// Big returns x. It makes Big a [Number].
func (x Big) Big() Big { return x }

// Big returns x with 128 bits of precision. Its binary exponent must fit 31 bits.
func (x Float) Big() Big {
	f := new(big.Float).SetPrec(128).SetFloat64(x.hi)
	f.Add(f, big.NewFloat(x.lo))
	return Big{f.SetMantExp(f, x.scale*stepBits)}
}

// Fraction returns the multiple of 1/denominator that is nearest to x >= 0.
func (x Big) Fraction(denominator *big.Int) *big.Rat {
	scaled := new(big.Float).SetPrec(x.value().Prec() + uint(denominator.BitLen()) + 2)
	scaled.Mul(x.value(), new(big.Float).SetInt(denominator))
	numerator, _ := scaled.Add(scaled, big.NewFloat(0.5)).Int(nil)
	return new(big.Rat).SetFrac(numerator, denominator)
}

// Chance is the probability R of an event and U of its complement. Each is
// computed on its own, so that a tiny one keeps its digits.
type Chance[T Number[T]] struct{ R, U T }

// AddScaled returns c plus a multiple of another chance.
func (c Chance[T]) AddScaled(weight T, other Chance[T]) Chance[T] {
	return Chance[T]{c.R.AddProduct(weight, other.R), c.U.AddProduct(weight, other.U)}
}

// And returns the chance that two independent events both occur.
func (c Chance[T]) And(other Chance[T]) Chance[T] {
	return Chance[T]{c.R.Mul(other.R), c.U.AddProduct(c.R, other.U)}
}
