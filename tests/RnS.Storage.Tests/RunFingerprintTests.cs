using RnS.Experiments.Files;
using RnS.Storage;

namespace RnS.Storage.Tests;

public sealed class RunFingerprintTests
{
    private const string Original =
        "{goal: maximize, delta: 0.1, seed: 1, budget: 90000, procedure: race, name: a, model: {builtin: flow-line, "
        + "rate_total: 5}}";

    [Theory]
    [InlineData("race", "delta: 0.1", "delta: 0.01", null)]
    [InlineData("race", "budget: 90000", "budget: 90001", null)]
    [InlineData("rinott", "budget: 90000", "time_limit: 1h", null)]
    [InlineData("race", "name: a", "name: b", null)]
    [InlineData("race", "budget: 90000", "budget: 89999", "'budget' can only be raised")]
    [InlineData("rinott", "delta: 0.1", "delta: 0.01", "'delta' cannot change")]
    [InlineData("awd", "budget: 90000", "budget: 90001", "'budget' cannot change")]
    [InlineData("race", "seed: 1", "seed: 2", "'seed'")]
    [InlineData("race", "seed: 1", "seed: 1, confidence: 0.9", "'confidence'")]
    [InlineData("race", "seed: 1", "seed: 1, crn: true", "'crn'")]
    [InlineData("race", "maximize", "minimize", "'goal'")]
    [InlineData("race", "procedure: race", "procedure: {name: race, form: paired}", "'procedure'")]
    [InlineData("race", "rate_total: 5", "rate_total: 6", "'model.rate_total'")]
    public void A_change_that_would_void_the_guarantee_is_refused_by_name(
        string procedure,
        string from,
        string to,
        string? refusal
    )
    {
        static Experiment Parse(string text) => ExperimentReader.Parse(text, "test", ModelPolicy.Local);
        var text = Original.Replace("race", procedure, StringComparison.Ordinal);
        var fingerprint = RunFingerprint.Read(RunFingerprint.Of(Parse(text)).ToJson());
        var changed = Parse(text.Replace(from, to, StringComparison.Ordinal));

        var error = Record.Exception(() => fingerprint.Check(changed));

        Assert.Equal(
            refusal,
            error is null
                ? null
                : Assert.Single(Assert.IsType<InvalidInputException>(error).Problems)[..(refusal?.Length ?? 0)]
        );
    }
}
