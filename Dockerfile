FROM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG WITHOUT=
RUN make build WITHOUT="$WITHOUT" && mkdir /data

FROM scratch
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /src/bin/stile /stile
COPY --from=build /src/LICENSE /src/static/NOTICES.txt /
COPY --from=build --chown=65532:65532 /data /data
COPY --from=build --chown=65532:65532 /data /tmp
USER 65532:65532
ENV STILE_ADDR=0.0.0.0:8080 STILE_DATA_DIR=/data
VOLUME /data
EXPOSE 8080
ENTRYPOINT ["/stile"]
CMD ["serve"]
