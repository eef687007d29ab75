package fsk

import (
	"math"
	"math/cmplx"
)

const circleSteps = 256

var circle = func() (c [circleSteps]complex128) {
	for i := range c {
		c[i] = cmplx.Rect(1, 2*math.Pi*float64(i)/circleSteps)
	}
	return c
}()

// turn is the unit phasor at an angle in cycles, to within 1.5 degrees.
func turn(cycles float64) complex128 {
	return circle[int64(cycles*circleSteps)&(circleSteps-1)]
}

func scale(z complex128, k float64) complex128 {
	return complex(real(z)*k, imag(z)*k)
}

func power(z complex128) float64 {
	return real(z)*real(z) + imag(z)*imag(z)
}

// magnitude is cmplx.Abs without its costly care for overflow.
func magnitude(z complex128) float64 {
	return math.Sqrt(power(z))
}
