-- Adds to the fixture the settings that it lacks, as that release stored them, and gives every node to user 2 for good.
INSERT INTO nodes VALUES (4, '大阪 "01"', 'osaka.example.com', 'TFJoSIKaDxaohrNhmtcMM3At57ul5ZL7i1dPYHoE70A5Mq7wRNDJ5YefGlQjjpaHeOtdM27Zw4z6mB9Wk0bCQt/82WA', 0, 1, '', 30, 1, '2026-12-24 11:54:58.768549+00:00');
INSERT INTO nodes VALUES (5, 'Kyoto', '192.0.2.7', 'tIDuzRYsPRPH4rpVdWEW15wTB8GMCMM7wDY5+ziig02PeMbPi/OzcNsR3fAl6CpAJI6T1MMnupkmQRHRmRrw0/dcHUU', 0, 1, '', 30, 1, '2026-12-24 11:54:58.785728+00:00');
INSERT INTO endpoints VALUES (14, 4, 'vless', 443, '', '{"security":"tls","allow_insecure":true,"network":"ws","path":"/a b","host":"cdn.example.com"}', 'cjjnkkvW82YpD2bDKlezai+6MsJhWyzMpn0yT4DO', 0, 1, '2026-12-24 11:54:58.77221+00:00');
INSERT INTO endpoints VALUES (15, 4, 'shadowsocks', 444, '', '{"security":"none","cipher":"aes-256-gcm"}', 'Psg3VSt4xnCciqJdRK2rIp+MCuRB2SqigXpKiB3Q', 0, 1, '2026-12-24 11:54:58.775005+00:00');
INSERT INTO endpoints VALUES (16, 4, 'vmess', 445, '', '{"security":"tls","allow_insecure":true,"network":"ws","path":"/"}', 'zfFavACTCOr5xsM5QDQE/KPWojIO+ze+nfi7o8r9', 0, 1, '2026-12-24 11:54:58.777345+00:00');
INSERT INTO endpoints VALUES (17, 4, 'trojan', 446, '', '{"security":"tls","allow_insecure":true,"network":"tcp"}', 'u3WaCsBYvxXQizoIobBX9B71ZnPsUiAHe3zvPQor', 0, 1, '2026-12-24 11:54:58.779468+00:00');
INSERT INTO endpoints VALUES (18, 4, 'hysteria2', 447, '', '{"security":"tls","allow_insecure":true,"obfs":"salamander"}', '/NRwNXDN7ifRX0sMjuJ8qJ81XLQSbjCC63iGMMXiXRX00Bs9rJnHjuVKnvR4OUkm8qHp+DdS75plcUNgEdjK1F8pREDawIpfhwo+QqosMLqsVULZl0ppew', 0, 1, '2026-12-24 11:54:58.781552+00:00');
INSERT INTO endpoints VALUES (19, 4, 'tuic', 448, '', '{"security":"tls","allow_insecure":true,"congestion_control":"bbr"}', 'GPP77NIsIlNxRhCd5JC+S34oco/33okrrChYO2UC', 0, 1, '2026-12-24 11:54:58.783588+00:00');
INSERT INTO endpoints VALUES (20, 5, 'vless', 443, '', '{"security":"reality","server_name":"www.apple.com","short_id":"39ca5c8fc7564448","public_key":"WPPkMTOCNoNG87-REKC40_m3W2SDYBHVfqqyIhbXH3s","dest_port":443,"network":"grpc","service_name":"grpc"}', 'hgidN/v8mYf53x0FK/NwhrfaIU/QIIp7P1GhUH/dFT5tb2mB08TUlVcll2Jo5GdF8q7rjYXEElfq6LEheRsfsfDGDeVUIPCgquRrAMgUwIrYWliG7AgC0RI', 0, 1, '2026-12-24 11:54:58.787496+00:00');
INSERT INTO endpoints VALUES (21, 5, 'vmess', 444, '', '{"security":"tls","server_name":"kyoto.example.com","network":"grpc","service_name":"grpc"}', 'zyRAvnSOcTVUp2su4BUqOHICbwkKndJ/7DlBG0ON', 0, 1, '2026-12-24 11:54:58.789566+00:00');
INSERT INTO endpoints VALUES (22, 5, 'trojan', 445, '', '{"security":"tls","network":"ws","path":"/ws"}', '7T9jdwGA1BNk71ziksWhQ6YSxUfZ4RE/vP8tByaD', 0, 1, '2026-12-24 11:54:58.791477+00:00');
INSERT INTO entitlements
  SELECT NULL, 'user', 2, 'node', id, '', 'direct', 0, 'active', NULL, '', 1, created_at FROM nodes;
UPDATE entitlements SET expires_at = NULL;
UPDATE subscriptions SET expires_at = '2200-01-01 00:00:00+00:00';
