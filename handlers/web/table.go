package web

import (
	"net/http"
	"slices"
	"strings"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/feature"
)

// DefaultBodyLimit bounds forms and JSON.
const DefaultBodyLimit = 1 << 20

// Handler answers a request that has passed every check. An error goes to the one error handler.
type Handler func(c *Context) error

// Openness says who gets a core route during maintenance.
type Openness int

// The degrees of openness.
const (
	ClosedInMaintenance Openness = iota
	OpenToRoot
	AlwaysOpen
)

// Route is one line of the table.
type Route struct {
	Method, Path string
	Guard        *Guard
	// Needs is empty for a core route.
	Needs    []feature.Key
	Action   feature.Action
	Openness Openness
	// IsPage marks a whole page, which has a teaser while it is coming soon.
	IsPage    bool
	BodyLimit int64

	handle  Handler
	waiting func(c *Context) (int64, error)
}

// Limit replaces the limit on the request's body.
func (r *Route) Limit(bytes int64) *Route {
	r.BodyLimit = bytes
	return r
}

// Mutates marks a GET that changes state.
func (r *Route) Mutates() *Route {
	r.Action = feature.Mutate
	return r
}

// Counts puts a count of what waits on the page's navigation entry.
func (r *Route) Counts(waiting func(c *Context) (int64, error)) *Route {
	r.waiting = waiting
	return r
}

// Table holds every route. The only ways in are Core and Gated, so no route can leave its capability unsaid.
type Table struct {
	routes    []*Route
	byPattern map[string]*Route
	zones     []*Route
	cut       []feature.Key
}

func newTable(cut []feature.Key) *Table { return &Table{byPattern: map[string]*Route{}, cut: cut} }

// Routes lists the routes that are served.
func (t *Table) Routes() []*Route { return t.routes }

// Core starts routes that nothing can switch off.
func (t *Table) Core(guard *Guard, openness Openness) Group {
	return Group{table: t, guard: guard, openness: openness}
}

// Gated starts routes that need every one of the capabilities.
func (t *Table) Gated(guard *Guard, key feature.Key, more ...feature.Key) Group {
	return Group{table: t, guard: guard, needs: append([]feature.Key{key}, more...)}
}

// Zone names the guard of unknown paths below a prefix, so that they answer as the gate's refusals there do. The longest prefix wins.
func (t *Table) Zone(prefix string, guard *Guard) {
	t.zones = append(t.zones, &Route{
		Path: prefix + "/*", Guard: guard, BodyLimit: 1 << 62, handle: func(*Context) error { return fault.NotFound() },
	})
	slices.SortFunc(t.zones, func(a, b *Route) int { return len(b.Path) - len(a.Path) })
}

func (t *Table) unknownRoute(path string) *Route {
	for _, zone := range t.zones {
		if strings.HasPrefix(path+"/", strings.TrimSuffix(zone.Path, "*")) {
			return zone
		}
	}
	return t.zones[len(t.zones)-1]
}

// Group adds routes that share a guard and capabilities. A path parameter named id or …_id must be a positive number.
type Group struct {
	table    *Table
	guard    *Guard
	needs    []feature.Key
	openness Openness
}

// Page adds a whole page.
func (g Group) Page(path string, handle Handler) *Route {
	route := g.Get(path, handle)
	route.IsPage = true
	return route
}

// Get adds any other read: a fragment, a download or JSON. HEAD comes with it.
func (g Group) Get(path string, handle Handler) *Route { return g.Add(http.MethodGet, path, handle) }

// Post adds a POST.
func (g Group) Post(path string, handle Handler) *Route { return g.Add(http.MethodPost, path, handle) }

// Put adds a PUT.
func (g Group) Put(path string, handle Handler) *Route { return g.Add(http.MethodPut, path, handle) }

// Patch adds a PATCH.
func (g Group) Patch(path string, handle Handler) *Route {
	return g.Add(http.MethodPatch, path, handle)
}

// Delete adds a DELETE.
func (g Group) Delete(path string, handle Handler) *Route {
	return g.Add(http.MethodDelete, path, handle)
}

// Add adds a route of any method, unless one of its capabilities was cut from the build.
func (g Group) Add(method, path string, handle Handler) *Route {
	route := &Route{
		Method: method, Path: path, Guard: g.guard, Needs: g.needs, Action: feature.ActionOf(method),
		Openness: g.openness, BodyLimit: DefaultBodyLimit, handle: handle,
	}
	if slices.ContainsFunc(g.needs, func(key feature.Key) bool { return slices.Contains(g.table.cut, key) }) {
		return route
	}
	if g.table.byPattern[method+" "+path] != nil {
		panic("route declared twice: " + method + " " + path)
	}
	g.table.routes = append(g.table.routes, route)
	g.table.byPattern[method+" "+path] = route
	return route
}
