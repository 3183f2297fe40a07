using RnS.Engine;
using RnS.Results;

namespace RnS.Experiments.Tests.Files;

/// <summary>The keys that state an experiment's question.</summary>
public sealed class QuestionTests : ExperimentFiles
{
    private const string OneSystem =
        "model: {builtin: distribution}\nsystems: [{name: only, family: normal, mean: 1, sd: 1}]\n";

    [Theory]
    [InlineData("minimise", "minimize")]
    [InlineData("MIN", "minimize")]
    [InlineData("Maximise", "maximize")]
    [InlineData("max", "maximize")]
    public void Other_spellings_give_the_same_experiment(string typed, string goal) =>
        Assert.Equal(
            Load($"{OneSystem}delta: 1\nseed: 1\ngoal: {goal}\nprocedure: kn").Resolved,
            Load($"{OneSystem}delta: 1\nseed: 1\ngoal: {typed}\nprocedure: KN\nmeasure: Mean").Resolved
        );

    [Theory]
    [InlineData("equal", 1000)]
    [InlineData("race", 10)]
    public void With_nothing_to_choose_a_fixed_budget_is_spent_and_a_cap_is_not(string procedure, long replications)
    {
        var study = Load($"{Head}{OneSystem}budget: 1000\nprocedure: {procedure}").Study;
        Assert.Equal(replications, PlainLoop.Run(study).Result().Replications);
    }
}
