package nodesync

import "time"

// MaxReportInterval is the longest that a daemon waits between two reports.
const MaxReportInterval = 10 * time.Second

// Orders bring a daemon up to date. They also acknowledge the request's report.
type Orders struct {
	Cursor Cursor `json:"cursor"`
	// Now is the console's time, by which grants end.
	Now           time.Time `json:"now"`
	ReportSeconds int       `json:"report_seconds"`
	// Whole says that Endpoints and Users are all there is. Otherwise the endpoints are as they were.
	Whole     bool       `json:"whole"`
	Endpoints []Endpoint `json:"endpoints,omitempty"`
	Users     []User     `json:"users,omitempty"`
	// Gone lists users whom the node no longer serves.
	Gone []int64 `json:"gone,omitempty"`
	// Elsewhere answers a Status: the addresses on other nodes of each user who has a device limit.
	Elsewhere map[int64][]string `json:"elsewhere,omitempty"`
}

// Endpoint is an inbound. Its words are those of the admin API.
type Endpoint struct {
	ID          int64  `json:"id"`
	Protocol    string `json:"protocol"`
	Port        int    `json:"port"`
	Security    string `json:"security"`
	ServerName  string `json:"server_name,omitempty"`
	Network     string `json:"network,omitempty"`
	Path        string `json:"path,omitempty"`
	ServiceName string `json:"service_name,omitempty"`
	Flow        string `json:"flow,omitempty"`
	// BehindFront says that clients come through a CDN or a proxy, whose X-Forwarded-For names them.
	BehindFront bool `json:"behind_front,omitempty"`

	// RealityTarget is the host and port of the site that Reality imitates.
	RealityTarget string `json:"reality_target,omitempty"`
	PrivateKey    string `json:"private_key,omitempty"`
	ShortID       string `json:"short_id,omitempty"`

	Cipher    string `json:"cipher,omitempty"`
	ServerKey string `json:"server_key,omitempty"`

	UpMbps       int    `json:"up_mbps,omitempty"`
	DownMbps     int    `json:"down_mbps,omitempty"`
	ObfsPassword string `json:"obfs_password,omitempty"`
}

// User is all that a daemon needs to serve someone with the console away. A limit of 0 is none.
type User struct {
	ID        int64   `json:"id"`
	UUID      string  `json:"uuid,omitempty"`
	Grants    []Grant `json:"grants,omitempty"`
	SpeedMbps int     `json:"speed_mbps,omitempty"`
	Devices   int     `json:"devices,omitempty"`
	// Left is the true bytes that the user may move after the report that these orders answer, or nil for no limit.
	Left *int64 `json:"left,omitempty"`
	// RecheckAt is when the clock alone will change any of this, in Unix milliseconds, or 0 for never.
	RecheckAt int64 `json:"recheck_at,omitempty"`
}

// Grant lets a user onto an endpoint.
type Grant struct {
	EndpointID int64 `json:"endpoint_id"`
	// Until is in Unix milliseconds, or 0 for no end.
	Until int64 `json:"until,omitempty"`
}
