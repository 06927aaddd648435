const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const settings = workspace.getConfiguration("voorschrift");
  const folders = settings.get("rulesets").flatMap((folder) => ["--rulesets", folder]);
  const server = { command: settings.get("command"), args: ["lsp", ...folders] };
  client = new LanguageClient("voorschrift", server, { documentSelector: [{ language: "vrs" }] });
  return client.start();
};

exports.deactivate = () => client?.stop();
