using RnS.Experiments.Files;
using RnS.Models;

namespace RnS.Experiments.Tests.Files;

public sealed class ModelPolicyTests : ExperimentFiles
{
    public ModelPolicyTests()
    {
        Folder.Write("models/clinic/model.yaml", "model: {command: [python3, sim.py], retries: 1}");
        Folder.Write("models/broken/model.yaml", "model:\n  command: [python3]\n  retrys: 1");
        Folder.Write("models/any/model.yaml", "model: {command: ['{system}'], mode: once}");
        Folder.Write("outside/model.yaml", "model: {command: [python3]}");
    }

    private ModelPolicy Server => new(IsTrusted: false, Folder["models"]);

    [Fact]
    public void An_installed_model_runs_in_its_folder_and_stays_a_name()
    {
        Folder.Write("d.csv", "name,x\na,1\nb,2");
        var portable = ExperimentReader.Portable(
            Folder.Write("e.yaml", "goal: maximize\ndelta: 1\nmodel: {installed: clinic}\nsystems: {csv: d.csv}"),
            new() { Delta = 2 }
        );
        File.Delete(Folder["d.csv"]);

        var experiment = ExperimentReader.Parse(
            portable,
            "request",
            Server,
            new() { ModelDirectory = Folder["outside"] }
        );
        Assert.Equal(Folder[Path.Combine("models", "clinic")], Assert.IsType<CommandSpec>(experiment.Model).Directory);
        Assert.Equal(["a: x=1", "b: x=2"], Describe(experiment));
        Assert.Equal(2, experiment.Study.Options.Delta);
        Assert.Equal(portable, experiment.Resolved);
        Assert.Contains("\"model\": {\"installed\": \"clinic\"}", portable);
    }

    [Fact]
    public void An_error_in_what_is_to_be_sent_has_the_line_of_the_users_file()
    {
        var path = Folder.Write("e.yaml", "goal: maximize\nmodel: {builtin: flow-line}\n\ndelta: -1");
        Assert.Contains(
            "e.yaml:4: 'delta'",
            Assert.Throws<InvalidInputException>(() => ExperimentReader.Portable(path, new())).Message
        );
    }

    [Theory]
    [InlineData("{command: [python3]}", "[a]", "cannot name its own command")]
    [InlineData("{python: sim.py:simulate}", "[a]", "cannot name its own Python function")]
    [InlineData("{assembly: Ward.dll}", "[a]", "cannot name its own assembly")]
    [InlineData("{builtin: flow-line, command: [python3]}", "[a]", "exactly one of")]
    [InlineData("{installed: clinic, directory: .}", "[a]", "has no key 'directory'")]
    [InlineData("{installed: ../outside}", "[a]", "must be a name")]
    [InlineData("{installed: \"clinic\\n\"}", "[a]", "must be a name")]
    [InlineData("{installed: any}", "[a]", "program cannot be a placeholder")]
    [InlineData("{installed: clinik}", "[a]", "Did you mean 'clinic'?")]
    [InlineData("{installed: broken}", "[a]", "broken/model.yaml:3: A command has no key 'retrys'")]
    [InlineData("{installed: clinic}", "{csv: d.csv}", "cannot name a file")]
    public void A_submitted_experiment_cannot_reach_beyond_the_installed_models(
        string model,
        string systems,
        string expected
    )
    {
        var error = Assert.Throws<InvalidInputException>(() =>
            ExperimentReader.Parse($"{Head}model: {model}\nsystems: {systems}", "request", Server)
        );
        Assert.Contains(expected, Assert.Single(error.Problems));
        Assert.DoesNotContain(Folder.Root, error.Message);
    }
}
