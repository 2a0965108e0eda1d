# From the root of the checkout: docker build -f deploy/Dockerfile -t logherd .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY .editorconfig Directory.Build.props Directory.Packages.props global.json ./
COPY migrations/ migrations/
COPY src/ src/
RUN dotnet publish src/Cli --configuration Release --use-current-runtime --no-self-contained --output /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /opt/logherd

# A new named volume takes its owner from the folder that it covers.
RUN install --directory --owner "$APP_UID" --mode 0700 /data
USER $APP_UID
WORKDIR /data
VOLUME /data

# Only the ports that you publish can be reached from outside the container.
ENV PATH="/opt/logherd:$PATH" LOGHERD_DATA=/data LOGHERD_URLS=http://0.0.0.0:5080 ASPNETCORE_HTTP_PORTS=
EXPOSE 5080
ENTRYPOINT ["logherd"]
CMD ["serve"]
