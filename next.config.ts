import type { NextConfig } from 'next';

const config: NextConfig = {
  // Clients drop Authorization on a redirect, so no path may answer with one.
  skipTrailingSlashRedirect: true,
  // Otherwise next-auth would be told "localhost" where the public URL says 127.0.0.1.
  skipProxyUrlNormalize: true,
  poweredByHeader: false,
  // The first goes by its classes' names, which bundling would change. The others load files of their own.
  serverExternalPackages: ['oidc-provider', 'multilingual-stemmer', 'eld'],
  // `serve` calls each route.ts itself, so Next.js need not build them.
  pageExtensions: ['tsx'],
  experimental: {
    // For `forbidden()`, which gives a page its 403.
    authInterrupts: true,
    // A page that nobody opens then takes no memory.
    preloadEntriesOnStart: false,
    // Each of these would slow a first start, and together they take 140 MB.
    turbopackFileSystemCacheForBuild: false,
    turbopackSourceMaps: false,
  },
  images: { unoptimized: true },
  // `npm run typecheck` does this once; repeating it would slow every first start.
  typescript: { ignoreBuildErrors: true },
};

export default config;
