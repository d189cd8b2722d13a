package prob

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
)

// Rounding is a direction to round in.
type Rounding int

// The directions.
const (
	Nearest Rounding = iota
	Down
	Up
)

// String returns the shortest decimal that gives x to float64's precision,
// with its true exponent. It is a JSON number.
func (x Float) String() string { return string(x.Append(nil)) }

// Append appends x as String gives it.
func (x Float) Append(text []byte) []byte {
	f := x.Float64()
	switch size := math.Abs(f); {
	case x.hi == 0:
		return append(text, '0')
	case size >= 1e-4 && size < 1e21:
		return strconv.AppendFloat(text, f, 'f', -1, 64)
	case size >= 1e-300 && size <= 1e300:
		return strconv.AppendFloat(text, f, 'e', -1, 64)
	}
	mantissa, exponent := x.scientific()
	return fmt.Appendf(strconv.AppendFloat(text, mantissa, 'f', -1, 64), "e%+d", exponent)
}

// scientific splits x, other than 0, into a mantissa in [1, 10) and a power of ten.
func (x Float) scientific() (mantissa float64, exponent int) {
	exponent = int(math.Floor(x.Abs().Log10()))
	mantissa = x.timesPowerOfTen(-exponent).Float64()
	if math.Abs(mantissa) < 1 {
		exponent--
		mantissa = x.timesPowerOfTen(-exponent).Float64()
	}
	if math.Abs(mantissa) >= 10 {
		exponent++
		size := max(1, x.Abs().timesPowerOfTen(-exponent).Float64())
		mantissa = math.Copysign(size, mantissa)
	}
	return mantissa, exponent
}

func (x Float) timesPowerOfTen(exponent int) Float {
	if exponent < 0 {
		return x.Quo(Power(NewFloat(10), -exponent))
	}
	return x.Mul(Power(NewFloat(10), exponent))
}

// Text rounds the decimal that String gives to a number of significant digits,
// and writes it as the verb %g would.
func (x Float) Text(digits int, rounding Rounding) string {
	if x.hi == 0 {
		return "0"
	}
	if x.hi < 0 {
		mirrored := [...]Rounding{Nearest: Nearest, Down: Up, Up: Down}[rounding]
		return "-" + x.Neg().Text(digits, mirrored)
	}
	digits = max(digits, 1)
	kept, exponent := x.decimalDigits()
	if len(kept) > digits {
		next := kept[digits]
		kept = kept[:digits]
		if rounding == Up || rounding == Nearest && next >= '5' {
			n, _ := strconv.ParseUint(kept, 10, 64)
			kept = strconv.FormatUint(n+1, 10)
			exponent += len(kept) - digits
		}
		kept = strings.TrimRight(kept, "0")
	}
	switch {
	case exponent < -4 || exponent >= digits:
		return fmt.Sprintf("%se%+03d", strings.TrimSuffix(kept[:1]+"."+kept[1:], "."), exponent)
	case exponent < 0:
		return "0." + strings.Repeat("0", -exponent-1) + kept
	case len(kept) <= exponent+1:
		return kept + strings.Repeat("0", exponent+1-len(kept))
	}
	return kept[:exponent+1] + "." + kept[exponent+1:]
}

// decimalDigits returns the digits of x > 0 and the exponent of the first.
func (x Float) decimalDigits() (digits string, exponent int) {
	f := x.Float64()
	if f < 1e-300 || f > 1e300 {
		f, exponent = x.scientific()
	}
	mantissa, power, _ := strings.Cut(strconv.FormatFloat(f, 'e', -1, 64), "e")
	more, _ := strconv.Atoi(power)
	return strings.Replace(mantissa, ".", "", 1), exponent + more
}

// MarshalJSON writes x as a number.
func (x Float) MarshalJSON() ([]byte, error) { return x.Append(make([]byte, 0, 24)), nil }

// UnmarshalJSON reads a number to float64's precision, whatever its exponent.
func (x *Float) UnmarshalJSON(text []byte) error {
	f, err := strconv.ParseFloat(string(text), 64)
	if size := math.Abs(f); err == nil && size >= 1e-300 && size <= 1e300 {
		*x = NewFloat(f)
		return nil
	}
	mantissa, power, scaled := bytes.Cut(bytes.ToLower(text), []byte("e"))
	f, err = strconv.ParseFloat(string(mantissa), 64)
	exponent := 0
	if err == nil && scaled {
		exponent, err = strconv.Atoi(string(power))
	}
	if err != nil || math.IsInf(f, 0) || math.IsNaN(f) || exponent < -1<<60 || exponent > 1<<60 {
		return fmt.Errorf("%q is not a number", text)
	}
	*x = NewFloat(f).timesPowerOfTen(exponent)
	return nil
}

// MarshalBinary encodes x with all its bits.
func (x Float) MarshalBinary() ([]byte, error) {
	data := binary.LittleEndian.AppendUint64(make([]byte, 0, 24), math.Float64bits(x.hi))
	data = binary.LittleEndian.AppendUint64(data, math.Float64bits(x.lo))
	return binary.LittleEndian.AppendUint64(data, uint64(x.scale)), nil
}

var errMalformed = errors.New("malformed number")

// UnmarshalBinary reverses MarshalBinary.
func (x *Float) UnmarshalBinary(data []byte) error {
	if len(data) != 24 {
		return errMalformed
	}
	hi := math.Float64frombits(binary.LittleEndian.Uint64(data))
	lo := math.Float64frombits(binary.LittleEndian.Uint64(data[8:]))
	if !(math.Abs(hi) < largest && math.Abs(lo) <= math.Abs(hi)) {
		return errMalformed
	}
	*x = Float{hi, lo, int(binary.LittleEndian.Uint64(data[16:]))}.normal()
	return nil
}

// MarshalBinary encodes x with all its bits.
func (x Big) MarshalBinary() ([]byte, error) { return x.value().GobEncode() }

// UnmarshalBinary reverses MarshalBinary.
func (x *Big) UnmarshalBinary(data []byte) error {
	f := new(big.Float)
	if err := f.GobDecode(data); err != nil || f.IsInf() || f.Prec() > 2*MaxPrecision {
		return errMalformed
	}
	x.f = f
	return nil
}
