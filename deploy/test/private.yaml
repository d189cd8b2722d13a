# Laid over compose.yaml by `make e2e`: no container can reach, or look up, anything outside.
x-private: &private
  dns: 127.0.0.1
  restart: "no"

services:
  etcd-0: *private
  etcd-1: *private
  etcd-2: *private
  coordinator-0: *private
  coordinator-1: *private
  worker:
    <<: *private
    # A tenth of a core until the test lifts it, so that the studies outlast the faults.
    cpu_quota: 10000
  mvrel: *private

networks:
  work:
    internal: true
