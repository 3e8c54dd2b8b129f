package dialect

// Details are what a call uses that may be priced otherwise than its plain tokens.
type Details struct {
	// CacheWrite1h is within the cache writes, and CacheReadAudio within the cache reads.
	CacheWrite1h, CacheReadAudio int64
	// InputAudio and InputImage are within the input that is not cached.
	InputAudio, InputImage int64
	// OutputAudio and OutputImage are within the output.
	OutputAudio, OutputImage int64

	// LongestInput is for a call that the upstream ran, and bills, as several: the most input of any. Else it is 0.
	LongestInput int64

	Searches, FileSearches int64

	Images, Seconds, Characters int64
	// ExtraCalls is for an upstream that bills one call as several, as Cohere does a long rerank.
	ExtraCalls int64

	// Service is the service tier, and Region where the model ran. Each is empty if nothing was said of it.
	Service, Region string
}
