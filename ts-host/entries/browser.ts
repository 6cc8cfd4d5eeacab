// The package's main entry outside Node. It imports nothing from Node.
export * from './main';
