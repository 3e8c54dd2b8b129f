package compat

import (
	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/dialect"
)

// details are the counts of a usage object that may have rates of their own.
type details struct {
	inputAudio, inputImage, readAudio, readImage count
	outputAudio, outputImage                     count
	writtenLong, searches                        count
	speed, tier, region                          string
}

// read takes a field of a usage object that is none of the main counts.
func (d *details) read(name string, value gjson.Result) {
	switch name {
	case "cache_creation":
		d.writtenLong.read(value.Get("ephemeral_1h_input_tokens"))
	case "cache_write_tokens_details":
		d.writtenLong.read(value.Get("ttl_12h_tokens"))
	case "server_tool_use", "server_tool_use_details":
		d.searches.read(value.Get("web_search_requests"))
	case "num_search_queries":
		d.searches.read(value)
	case "speed":
		d.speed = value.Str
	case "service_tier":
		d.tier = value.Str
	case "inference_geo":
		d.region = value.Str
	}
}

// readOfInput takes a field of the input's details.
func (d *details) readOfInput(name string, value gjson.Result) {
	switch name {
	case "audio_tokens":
		d.inputAudio.read(value)
	case "image_tokens":
		d.inputImage.read(value)
	case "cached_tokens_details":
		d.readAudio.read(value.Get("audio_tokens"))
		d.readImage.read(value.Get("image_tokens"))
	case "cache_creation", "cache_write_tokens_details":
		d.read(name, value)
	}
}

func (d *details) meter(known *dialect.Details) {
	replaceUnlessZero(&known.InputAudio, d.inputAudio.value-d.readAudio.value)
	replaceUnlessZero(&known.InputImage, d.inputImage.value-d.readImage.value)
	replaceUnlessZero(&known.CacheReadAudio, d.readAudio.value)
	replaceUnlessZero(&known.OutputAudio, d.outputAudio.value)
	replaceUnlessZero(&known.OutputImage, d.outputImage.value)
	replaceUnlessZero(&known.CacheWrite1h, d.writtenLong.value)
	replaceUnlessZero(&known.Searches, d.searches.value)
	MeterService(&known.Region, d.region)
	MeterService(&known.Service, d.speed)
	// Anthropic's own priority tier is capacity that the account has bought ahead, and costs a call no more.
	if known.Service == "" && d.tier != dialect.Priority {
		MeterService(&known.Service, d.tier)
	}
}

// MeterService notes the service tier or the region that a reply names, if it names one.
func MeterService(known *string, reported string) {
	if reported != "" {
		*known = dialect.ServiceNamed(reported)
	}
}
