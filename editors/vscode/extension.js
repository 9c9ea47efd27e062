// Starts `ctrace dap`, and lets F5 work without a launch.json.
const { spawnSync } = require('node:child_process');
const vscode = require('vscode');

/** @param {vscode.DebugSession} session */
function createDebugAdapterDescriptor(session) {
  const ctrace = vscode.workspace.getConfiguration('ctrace').get('path', 'ctrace');
  // VS Code says nothing if an adapter cannot start.
  if (spawnSync(ctrace, ['--version']).error)
    throw new Error(`Cannot run ${ctrace}. Install ctrace, or set ctrace.path to the program.`);
  const cwd = session.workspaceFolder?.uri.fsPath;
  return new vscode.DebugAdapterExecutable(ctrace, ['dap'], { cwd });
}

/** @param {vscode.ExtensionContext} context */
exports.activate = (context) => {
  const [record] = context.extension.packageJSON.contributes.debuggers[0].initialConfigurations;
  context.subscriptions.push(
    vscode.debug.registerDebugConfigurationProvider('ctrace', {
      resolveDebugConfiguration: (_folder, given) => (given.request ? given : { ...record }),
    }),
    vscode.debug.registerDebugAdapterDescriptorFactory('ctrace', { createDebugAdapterDescriptor }),
  );
};
