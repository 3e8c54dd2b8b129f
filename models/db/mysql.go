package db

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net"
	"net/url"
	"strings"
	"time"

	"github.com/go-sql-driver/mysql"
	gormmysql "gorm.io/driver/mysql"
	"gorm.io/gorm"
)

const (
	mysqlConnections = 16

	mysqlDuplicateEntry = 1062
	mysqlDeadlock       = 1213
	mysqlRowReferenced  = 1451
	mysqlNoSuchParent   = 1452
)

// errBadURL never quotes the value, which holds a password.
var errBadURL = errors.New("the database URL must look like mysql://user:password@host:3306/name, or be the driver's own DSN")

// ParseMySQL reads a mysql:// URL, or the driver's own DSN.
func ParseMySQL(text string) (*mysql.Config, error) {
	text = strings.TrimSpace(text)
	var user *url.Userinfo
	if scheme, _, found := strings.Cut(text, "://"); found && !strings.Contains(scheme, ":") {
		parsed, err := url.Parse(text)
		if err != nil || (parsed.Scheme != "mysql" && parsed.Scheme != "mariadb") {
			return nil, errBadURL
		}
		user = parsed.User
		text = "tcp(" + net.JoinHostPort(parsed.Hostname(), cmp.Or(parsed.Port(), "3306")) + ")" + parsed.EscapedPath() + "?" + parsed.RawQuery
	}
	config, err := mysql.ParseDSN(text)
	if err != nil || config.DBName == "" {
		return nil, errBadURL
	}
	if user != nil {
		config.User = user.Username()
		config.Passwd, _ = user.Password()
	}
	config.Timeout = cmp.Or(config.Timeout, 5*time.Second)
	config.Logger = &mysql.NopLogger{}
	return config, nil
}

func (d *DB) connectMySQL(ctx context.Context, source string) error {
	config, err := ParseMySQL(source)
	if err != nil {
		return err
	}
	// ClientFoundRows makes an UPDATE count the rows it matched, as SQLite does.
	config.ParseTime, config.Loc, config.InterpolateParams, config.ClientFoundRows = true, time.UTC, true, true
	connector, err := mysql.NewConnector(config)
	if err != nil {
		return err
	}
	config.MultiStatements = true
	batches, err := mysql.NewConnector(config)
	if err != nil {
		return err
	}
	d.Batches = sql.OpenDB(batches)
	// Two pools, so that transactions which wait for a lock cannot starve reads.
	d.Readers, d.Writers = sql.OpenDB(connector), sql.OpenDB(connector)
	if err := d.Writers.PingContext(ctx); err != nil {
		return fmt.Errorf("connect to MySQL at %s: %w", config.Addr, err)
	}
	open := func(pool *sql.DB) (*gorm.DB, error) {
		pool.SetMaxOpenConns(mysqlConnections)
		pool.SetMaxIdleConns(mysqlConnections)
		pool.SetConnMaxLifetime(30 * time.Minute)
		return gorm.Open(gormmysql.New(gormmysql.Config{Conn: pool, SkipInitializeWithVersion: true}), d.gormConfig())
	}
	if d.write, err = open(d.Writers); err != nil {
		return err
	}
	d.read, err = open(d.Readers)
	return err
}
