package prob_test

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/mvrel/mvrel/pkg/prob"
)

func randomFloat(random *rand.Rand) prob.Float {
	hi := random.NormFloat64()
	return prob.FromWords(hi, hi*random.Float64()*0x1p-53).Ldexp([]int{0, 199, -200, 601, -5000}[random.IntN(5)] + random.IntN(60))
}

// wide returns x with so many bits that operations on it are as good as exact.
func wide(x prob.Float) prob.Big { return prob.NewBig(new(big.Rat), 1024).Add(x.Big()) }

func TestFloatOperationsAreWithinEpsilon(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 20_000 {
		x, y, z := randomFloat(random), randomFloat(random), randomFloat(random)
		expect := func(name string, got prob.Float, want prob.Big) {
			if off := wide(got).Sub(want).Quo(want).Float().Abs().Float64(); off > prob.Epsilon {
				t.Fatalf("%s of %v and %v is off by %g", name, x, y, off)
			}
		}
		expect("sum", x.Add(y), wide(x).Add(wide(y)))
		expect("product", x.Mul(y), wide(x).Mul(wide(y)))
		expect("quotient", x.Quo(y), wide(x).Quo(wide(y)))
		expect("AddProduct", z.Abs().AddProduct(x.Abs(), y.Abs()), wide(z.Abs()).AddProduct(wide(x.Abs()), wide(y.Abs())))
	}
}

func TestPrintedBoundsAreOnTheirSide(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	side := func(text string, x prob.Float) int {
		printed, ok := new(big.Rat).SetString(text)
		if !ok {
			t.Fatalf("%q is not a number", text)
		}
		return prob.NewBig(printed, 1024).Sub(wide(x)).Sign()
	}
	for range 3000 {
		x := randomFloat(random)
		below, above := x.Below(prob.Float{}), x.Above(prob.Float{})
		var reread prob.Float
		if err := reread.UnmarshalJSON([]byte(below.String())); err != nil {
			t.Fatal(err)
		}
		if side(below.String(), x) > 0 || side(reread.String(), x) > 0 || side(below.Text(5, prob.Down), x) > 0 ||
			side(above.String(), x) < 0 || side(above.Text(5, prob.Up), x) < 0 {
			t.Fatalf("%v and %v do not enclose %v", below, above, x)
		}
	}
}

func TestMeanTimeOfAWeibullLaw(t *testing.T) {
	for _, shape := range []int64{1, 10, 50, 100, 350, 100_000} { // in hundredths
		law, err := prob.Weibull(big.NewRat(shape, 100), big.NewRat(250, 1))
		if err != nil {
			t.Fatal(err)
		}
		lifetime := prob.Lifetime{law}
		got, err := prob.MeanTime([]prob.Lifetime{lifetime}, func(time prob.Float) (prob.Float, error) {
			d, err := lifetime.Near(time, 0)
			return d.P(1), err
		})
		if want := 250 * math.Gamma(1+100/float64(shape)); err != nil || math.Abs(got.Float64()/want-1) > 1e-9 {
			t.Errorf("shape %d%%: got %v and %v, want %v", shape, got, err, want)
		}
		_, err = prob.MeanTime([]prob.Lifetime{lifetime}, func(prob.Float) (prob.Float, error) { return prob.NewFloat(1), nil })
		if !errors.Is(err, prob.ErrNeverFails) {
			t.Errorf("shape %d%%: a system that never fails gives %v", shape, err)
		}
	}
}

func TestNeverIsAPower(t *testing.T) {
	for _, r := range []float64{0.999, 0.3, 2e-4, 1e-4, 1e-12} {
		chance := prob.Chance[prob.Float]{R: prob.NewFloat(r), U: prob.FromWords(1, -r)}
		got, want := prob.Never(chance, big.NewInt(123_456)), prob.Power(chance.U, 123_456)
		if off := got.Quo(want).Sub(prob.NewFloat(1)).Abs().Float64(); off > 1e-22 {
			t.Errorf("R = %g: %v is off by %g", r, got, off)
		}
	}
}

// A Float keeps its exponent far below the range of float64.
func ExampleFloat() {
	q := prob.FromRat(big.NewRat(3, 1_000_000_000))
	fmt.Println(prob.Power(q, 40).Text(6, prob.Nearest))
	// Output: 1.21577e-341
}
