// What drizzle-kit reads: it wants each table as an export of its own.
const { dialect } = require(`./dialects/${process.env.ENGINE}.ts`);
module.exports = require('./tables/all.ts').tablesIn(dialect);
