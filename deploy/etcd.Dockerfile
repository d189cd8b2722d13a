# etcd at the version that go.mod names. `make image` builds it.
FROM scratch
COPY bin/image/etcd /usr/bin/
# An empty /var/lib/mvrel, whose owner a new Docker volume inherits.
COPY --chown=65532:65532 bin/image/state /var/lib/
ENV PATH=/usr/bin
USER 65532:65532
EXPOSE 2379 2380 2381
CMD ["etcd", "--help"]
