# `make image` builds the static binaries and then this image.
FROM scratch
COPY bin/image/mvrel bin/image/coordinator bin/image/worker /usr/bin/
# An empty /var/lib/mvrel, whose owner a new Docker volume inherits.
COPY --chown=65532:65532 bin/image/state /var/lib/
ENV PATH=/usr/bin
USER 65532:65532
EXPOSE 7400 7401
CMD ["mvrel", "--help"]
