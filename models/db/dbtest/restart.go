package dbtest

// Restart shuts the server down cleanly and starts it again. A new server survives Kill only after that, since its first files are written late.
func (m *MariaDB) Restart() error {
	if err := m.Exec("SHUTDOWN"); err != nil {
		return err
	}
	<-m.exited
	return m.Start()
}
