// kiwi as a peer. See benches/compare/process.rs for the protocol, and incumbents.rs for how stays are imitated.
#include <kiwi/kiwi.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdio>
#include <iostream>
#include <map>
#include <memory>
#include <string>
#include <vector>

using Clock = std::chrono::steady_clock;
using Times = std::array<double, 2>;

enum class Verb { Variable, Add, Remove, Stay, Edit, Unedit, Suggest, Solve, Reset };

struct Operation {
    Verb verb;
    int index = 0;
    double value = 0, weight = 0;
    kiwi::RelationalOperator relation = kiwi::OP_EQ;
    std::vector<std::pair<int, double>> terms;
};

static std::vector<Operation> read_operations() {
    const std::vector<std::string> verbs = {"variable", "add",     "remove", "stay", "edit",
                                            "unedit",   "suggest", "solve",  "reset"};
    std::vector<Operation> operations;
    for (std::string word; std::cin >> word;) {
        Operation next{Verb(std::find(verbs.begin(), verbs.end(), word) - verbs.begin())};
        if (next.verb == Verb::Add) {
            std::size_t count = 0;
            std::cin >> word >> next.value >> next.weight >> count;
            next.relation = word == "<=" ? kiwi::OP_LE : word == ">=" ? kiwi::OP_GE : kiwi::OP_EQ;
            next.terms.resize(count);
            for (auto &[index, factor] : next.terms) std::cin >> index >> factor;
        } else if (next.verb != Verb::Reset) {
            if (next.verb != Verb::Variable) std::cin >> next.index;
            if (next.verb == Verb::Variable || next.verb == Verb::Suggest) std::cin >> next.value;
            if (next.verb == Verb::Stay || next.verb == Verb::Edit) std::cin >> next.weight;
        }
        operations.push_back(next);
    }
    return operations;
}

struct Peer {
    kiwi::Solver solver;
    std::vector<kiwi::Variable> variables;
    std::vector<kiwi::Constraint> constraints;
    std::vector<std::pair<int, double>> stays;
    std::map<int, kiwi::Variable> twins;

    const kiwi::Variable &edited(int index) const {
        const auto twin = twins.find(index);
        return twin == twins.end() ? variables[index] : twin->second;
    }

    void follow(const kiwi::Variable &variable, double value, double weight) {
        solver.addEditVariable(variable, weight);
        if (value != 0) solver.suggestValue(variable, value);
    }

    void add(const Operation &operation) {
        std::vector<kiwi::Term> terms;
        terms.reserve(operation.terms.size());
        for (const auto &[index, factor] : operation.terms) terms.emplace_back(variables[index], factor);
        const double strength = operation.weight < 0 ? kiwi::strength::required : operation.weight;
        constraints.emplace_back(kiwi::Expression(std::move(terms), -operation.value), operation.relation, strength);
        solver.addConstraint(constraints.back());
    }

    void perform(const Operation &operation) {
        const int index = operation.index;
        switch (operation.verb) {
        case Verb::Variable: return variables.emplace_back().setValue(operation.value);
        case Verb::Add: return add(operation);
        case Verb::Remove: return solver.removeConstraint(constraints[index]);
        case Verb::Stay:
            stays.emplace_back(index, variables[index].value());
            return follow(variables[index], variables[index].value(), operation.weight);
        case Verb::Edit:
            if (solver.hasEditVariable(edited(index))) solver.addConstraint(twins[index] == variables[index]);
            return follow(edited(index), variables[index].value(), operation.weight);
        case Verb::Unedit: return solver.removeEditVariable(edited(index));
        case Verb::Suggest: return solver.suggestValue(edited(index), operation.value);
        case Verb::Solve:
            solver.updateVariables();
            for (auto &[stayed, target] : stays)
                if (variables[stayed].value() != target)
                    solver.suggestValue(variables[stayed], target = variables[stayed].value());
            return;
        case Verb::Reset: return;
        }
    }
};

static Times play(const std::vector<Operation> &operations, bool prints) {
    Times times{};
    Clock::time_point start = Clock::now();
    auto peer = std::make_unique<Peer>();
    int phase = 0;
    const auto stop = [&] { times[phase] += std::chrono::duration<double>(Clock::now() - start).count(); };
    for (const Operation &operation : operations) {
        peer->perform(operation);
        if (operation.verb == Verb::Reset) {
            stop();
            peer.reset();
            phase = 0, start = Clock::now(), peer = std::make_unique<Peer>();
        } else if (operation.verb == Verb::Solve && (phase == 0 || (prints && operation.index))) {
            stop();
            if (prints) {
                for (const kiwi::Variable &variable : peer->variables) std::printf("%.17g ", variable.value());
                std::puts("");
            }
            phase = 1, start = Clock::now();
        }
    }
    stop();
    return times;
}

int main() {
    const std::vector<Operation> operations = read_operations();
    const Clock::time_point warm = Clock::now() + std::chrono::milliseconds(200);
    std::vector<Times> runs = {play(operations, true)};
    while (Clock::now() < warm) runs.push_back(play(operations, false));
    std::sort(runs.begin(), runs.end(), [](const Times &a, const Times &b) { return a[0] + a[1] < b[0] + b[1]; });
    const Times &median = runs[(runs.size() - 1) / 2];
    std::printf("%g %g\n", median[0], median[1]);
}
