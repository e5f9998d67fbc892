import { Solver } from "hierarchy-solver/scripts";

const script = `\
x == 1
`;

const solver = Solver.fromScript(script, "weighted-sum");
solver.grid = 1;
for (const variable of solver.allVariables()) {
  console.log(variable.name, "=", solver.rounded(variable));
}
