# Run from the root of the repository, by scripts/proto.sh generate.
version: v2
inputs:
  - directory: proto
plugins:
  # The root module's version, so that the code matches the runtime it links.
  - local: [go, run, google.golang.org/protobuf/cmd/protoc-gen-go]
    out: proto
    opt: paths=source_relative
  - local: [go, tool, -modfile, tools/buf.mod, protoc-gen-go-grpc]
    out: proto
    opt: paths=source_relative
