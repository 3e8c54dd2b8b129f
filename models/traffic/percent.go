package traffic

import "math"

// weigh gives what true bytes count as at a percentage. The part of a byte that is left over goes on to the next
// report, so many small reports count as much as one large one.
func weigh(moved Bytes, percent, hundredths int64) (counted Bytes, leftOver int64) {
	counted.Up, hundredths = weighOneWay(moved.Up, percent, hundredths)
	counted.Down, hundredths = weighOneWay(moved.Down, percent, hundredths)
	return counted, hundredths
}

func weighOneWay(moved, percent, hundredths int64) (counted, leftOver int64) {
	// Whole hundreds go apart, or a large report would overflow.
	rest := moved%100*percent + hundredths
	return moved/100*percent + rest/100, rest % 100
}

// trueBytes gives the fewest true bytes that count as so many, at a percentage above 0.
func trueBytes(counted, percent, hundredths int64) int64 {
	if counted == 0 {
		return 0
	}
	counted = min(counted, math.MaxInt64/200)
	return (counted*100 - hundredths + percent - 1) / percent
}
