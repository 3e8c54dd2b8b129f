// Package wav knows as much of WAV files as it takes to make a silent one, and to tell the length of another.
package wav

import "encoding/binary"

const (
	sampleRate     = 16_000
	bytesPerSample = 2
	// mostBytesPerSecond is 32-bit stereo at 96 kHz. A header that claims more is not believed.
	mostBytesPerSecond = 768_000
)

// header begins a file whose format comes first, as it does in nearly all.
type header struct {
	Riff                       [4]byte
	Length                     uint32
	WaveAndFormat              [8]byte
	FormatLength               uint32
	Encoding, Channels         uint16
	SampleRate, BytesPerSecond uint32
	BytesPerSample, Bits       uint16
	Data                       [4]byte
	DataLength                 uint32
}

var (
	riff          = [4]byte([]byte("RIFF"))
	waveAndFormat = [8]byte([]byte("WAVEfmt "))
)

// Silence makes a file of some seconds.
func Silence(seconds int) []byte {
	length := uint32(seconds * sampleRate * bytesPerSample)
	head := header{
		Riff: riff, Length: 36 + length, WaveAndFormat: waveAndFormat, FormatLength: 16, Encoding: 1, Channels: 1,
		SampleRate: sampleRate, BytesPerSecond: sampleRate * bytesPerSample,
		BytesPerSample: bytesPerSample, Bits: 8 * bytesPerSample,
		Data: [4]byte([]byte("data")), DataLength: length,
	}
	file, _ := binary.Append(nil, binary.LittleEndian, head) // Its size is fixed.
	return append(file, make([]byte, length)...)
}

// BytesPerSecond gives what a file's header says, or 0 if it is no WAV file.
func BytesPerSecond(file []byte) int {
	var head header
	_, err := binary.Decode(file, binary.LittleEndian, &head)
	isWAV := err == nil && head.Riff == riff && head.WaveAndFormat == waveAndFormat
	if !isWAV || head.BytesPerSecond > mostBytesPerSecond {
		return 0
	}
	return int(head.BytesPerSecond)
}
