# Build the jar first: mvn -Dquick package. See docs/install.md.
# Any base with Java 17 or newer, a shell and the usual file commands will do.
ARG BASE=docker.io/library/eclipse-temurin:17-jre
FROM ${BASE}

COPY packaging/src/root/usr/bin/spf-flattener /usr/bin/
COPY packaging/src/root/usr/share/spf-flattener/archive-classes lambda/target/spf-flattener.jar \
  /usr/share/spf-flattener/
RUN chmod -R u=rwX,go=rX /usr/share/spf-flattener /usr/bin/spf-flattener \
  && /usr/share/spf-flattener/archive-classes \
  && mkdir /data \
  && chown 65532:65532 /data

# The config, the sums and the state. Nothing is written elsewhere.
VOLUME /data
WORKDIR /data
ENV HOME=/data LANG=C.UTF-8
USER 65532:65532
STOPSIGNAL SIGTERM
ENTRYPOINT ["/usr/bin/spf-flattener"]
CMD ["--update-records", "--every", "15m"]
