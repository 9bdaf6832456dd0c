# Untested: this has never been built. From the checkout's root: docker build -f deploy/Dockerfile .
FROM node:22-bookworm-slim AS build
WORKDIR /source
COPY . .
RUN npm pack --pack-destination /tmp

FROM node:22-bookworm-slim
COPY --from=build /tmp/mnemosyne-*.tgz /tmp/mnemosyne.tgz
RUN npm install --global /tmp/mnemosyne.tgz && npm cache clean --force && install -d -o node -m 700 /data
USER node
ENV MNEMOSYNE_HOST=0.0.0.0 MNEMOSYNE_DATA_DIR=/data MNEMOSYNE_MODELS_DIR=/data/models
VOLUME /data
EXPOSE 3000
HEALTHCHECK CMD ["node", "-e", "fetch('http://127.0.0.1:3000/healthz').then(({ ok }) => process.exit(ok ? 0 : 1))"]
CMD ["mnemosyne", "serve"]
