// Runs oidc-provider on loopback for one client: node provider.js CLIENT_ID CLIENT_SECRET REDIRECT_ADDRESS
// It prints its issuer, whose host is localhost, which a browser takes for another site than 127.0.0.1.
// Any login is a subject, with any password, and all of them have the same name and address.
import { once } from "node:events";
import { createServer } from "node:http";
import process from "node:process";

import Provider from "oidc-provider";

const [clientID, clientSecret, redirectAddress] = process.argv.slice(2);

const server = createServer().listen(0, "127.0.0.1");
await once(server, "listening");
const issuer = `http://localhost:${server.address().port}`;

const provider = new Provider(issuer, {
  clients: [{ client_id: clientID, client_secret: clientSecret, redirect_uris: [redirectAddress] }],
  pkce: { required: () => true },
  claims: { profile: ["name", "preferred_username"], email: ["email", "email_verified"] },
  findAccount: (_, subject) => ({
    accountId: subject,
    claims: () => ({
      sub: subject,
      name: "林美玲 <b>Lin</b>",
      preferred_username: "lin",
      email: "lin@example.org",
      email_verified: true,
    }),
  }),
});

// The built-in pages ask for an icon and for a font on another host, and the tests allow no failed request.
provider.use(async (context, next) => {
  if (context.path === "/favicon.ico") {
    context.status = 204;
    return;
  }
  await next();
  if (typeof context.body === "string") {
    context.body = context.body.replace(/@import url\(.*?\);/g, "");
  }
});

server.on("request", provider.callback());
console.log(`issuer ${issuer}`);

// The provider does not outlive the test that holds its standard input.
process.stdin.on("end", () => process.exit()).resume();
