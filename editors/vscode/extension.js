// Starts `tachis lsp` for Python files. All else is the server's doing.
const fs = require("fs");
const path = require("path");
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

async function restart() {
  await deactivate();
  const settings = vscode.workspace.getConfiguration("tachis");
  const folders = (vscode.workspace.workspaceFolders ?? []).map((folder) => folder.uri.fsPath);
  const local = folders.map((folder) => path.join(folder, ".venv/bin/tachis")).find(fs.existsSync);
  const server = {
    command: settings.get("path") || local || "tachis",
    args: ["lsp", settings.get("hints") ? "--hints" : "--no-hints"],
  };
  const documentSelector = [{ scheme: "file", language: "python" }];
  client = new LanguageClient("tachis", "Tachis", server, { documentSelector });
  await client.start().catch(() => {
    const advice = "Install tachis-py, or say where it is in the setting tachis.path.";
    vscode.window.showErrorMessage(`${server.command} did not start. ${advice}`);
  });
}

async function activate(context) {
  context.subscriptions.push(
    vscode.commands.registerCommand("tachis.restart", restart),
    vscode.workspace.onDidChangeConfiguration((e) => e.affectsConfiguration("tachis") && restart()),
  );
  await restart();
}

async function deactivate() {
  if (client?.isRunning()) await client.stop();
}

module.exports = { activate, deactivate };
