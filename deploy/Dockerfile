# From the repository's root: docker build -f deploy/Dockerfile -t rns:1.0.0 .
# Where the .NET images "sdk" and "aspnet" are kept. Give your mirror with --build-arg.
ARG DOTNET_IMAGES=mcr.microsoft.com/dotnet

FROM ${DOTNET_IMAGES}/sdk:10.0 AS build
WORKDIR /source
COPY . .
RUN dotnet publish src/RnS.Cli --configuration Release --output /app

FROM ${DOTNET_IMAGES}/aspnet:10.0
# python3 runs command models. procps finds a model's descendants, and tini reaps those that it orphans.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends procps python3 tini \
    && rm -rf /var/lib/apt/lists/*
COPY --from=build /app /app
ENV PATH=/app:$PATH
# The base image's user "app", by number so that Kubernetes can see that it is not root.
USER 1654:1654
WORKDIR /tmp
EXPOSE 8080 11111 30000
ENTRYPOINT ["tini", "--", "rns"]
CMD ["--help"]
