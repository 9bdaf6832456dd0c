import type { NextConfig } from 'next';

const config: NextConfig = {
  // Clients drop Authorization on a redirect, so no path may answer with one.
  skipTrailingSlashRedirect: true,
  // Otherwise next-auth would be told "localhost" where the public URL says 127.0.0.1.
  skipProxyUrlNormalize: true,
  poweredByHeader: false,
  // The first goes by its classes' names, which bundling would change. The others load files of their own.
  serverExternalPackages: ['oidc-provider', 'multilingual-stemmer', 'eld'],
  experimental: {
    // For `forbidden()`, which gives a page its 403.
    authInterrupts: true,
    // `serve` calls the API routes itself, so Next.js's copies of them would only take memory.
    preloadEntriesOnStart: false,
  },
  images: { unoptimized: true },
  // `npm run typecheck` does this once; repeating it would slow every first start.
  typescript: { ignoreBuildErrors: true },
};

export default config;
