// This file is JavaScript because the server reads it too, and an installed copy has no compiler.
import { PHASE_DEVELOPMENT_SERVER } from 'next/constants.js';

/** @type {(phase: string) => import('next').NextConfig} */
export default (phase) => ({
  // Clients drop Authorization on a redirect, so no path may answer with one.
  skipTrailingSlashRedirect: true,
  // Otherwise next-auth would be told "localhost" where the public URL says 127.0.0.1.
  skipProxyUrlNormalize: true,
  poweredByHeader: false,
  // Next.js reaches a package that it leaves out of its bundle through a link, and npm packs no links. It would leave
  // out these. Those that cannot be bundled are imported with `turbopackIgnore`, which needs no link.
  transpilePackages: ['pg', '@prisma/client'],
  // In production `serve` calls each route.ts itself, so Next.js need not build them.
  pageExtensions: phase === PHASE_DEVELOPMENT_SERVER ? ['tsx', 'ts'] : ['tsx'],
  // Routes are not compressed in production, and must answer alike in development.
  compress: phase !== PHASE_DEVELOPMENT_SERVER,
  turbopack: { root: import.meta.dirname },
  // Otherwise the development server would write files of instructions into the checkout.
  agentRules: false,
  // On the left, it would cover the user's name.
  devIndicators: { position: 'bottom-right' },
  experimental: {
    // For `forbidden()`, which gives a page its 403.
    authInterrupts: true,
    // A page that nobody opens then takes no memory.
    preloadEntriesOnStart: false,
    // This cache would slow a first start, and take 100 MB.
    turbopackFileSystemCacheForBuild: false,
  },
  images: { unoptimized: true },
  // `npm run typecheck` does this once; repeating it would slow every first start.
  typescript: { ignoreBuildErrors: true },
});
