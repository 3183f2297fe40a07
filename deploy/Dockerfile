# From the repository's root: docker build -f deploy/Dockerfile -t rns:1.0.0 .
FROM ubuntu:26.04 AS build
RUN apt-get update \
    && apt-get install --yes --no-install-recommends ca-certificates dotnet-sdk-10.0
WORKDIR /source
COPY . .
RUN dotnet publish src/RnS.Cli --configuration Release --output /app

FROM ubuntu:26.04
# python3 runs command models. procps finds a model's descendants, and tini reaps those that it orphans.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends aspnetcore-runtime-10.0 ca-certificates procps python3 tini \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 1654 --user-group --create-home rns
COPY --from=build /app /app
ENV PATH=/app:$PATH
# By number, so that Kubernetes can see that the user is not root.
USER 1654:1654
WORKDIR /tmp
EXPOSE 8080 11111 30000
ENTRYPOINT ["tini", "--", "rns"]
CMD ["--help"]
