using RnS.Experiments.Files;
using RnS.Models;

namespace RnS.Experiments.Tests.Files;

public sealed class UserModelTests : ExperimentFiles
{
    private const string Systems = "systems: {grid: {servers: [1, 2], buffer: [5, 50], shifts: 3, truth: [0, 1]}}\n";

    public UserModelTests() => Folder.Write("sim.py", "def simulate(params, seed): return 1");

    [Theory]
    [InlineData("python: sim.py:simulate")]
    [InlineData("command: [./sim]")]
    [InlineData("command: [./sim], mode: once")]
    public void A_model_is_deterministic_only_if_it_says_so(string model)
    {
        Assert.True(Load($"{Head}{Systems}model: {{{model}, deterministic: true}}").Study.Model.IsDeterministic);

        var plain = Load($"{Head}{Systems}model: {{{model}}}");
        Assert.False(plain.Study.Model.IsDeterministic);
        Assert.DoesNotContain("deterministic", plain.Resolved);
    }

    [Fact]
    public void A_parameter_that_varies_and_reaches_no_placeholder_is_warned_of()
    {
        var once = Load(Head + Systems + "model: {command: [./sim, '{servers}'], mode: once}").Study;
        Assert.Contains("differ in 'buffer'", Assert.Single(once.Model.Warnings(once.Systems)));

        var lines = Load(Head + Systems + "model: {command: [./sim]}").Study;
        Assert.Empty(lines.Model.Warnings(lines.Systems));
    }

    [Theory]
    [InlineData("env/bin/python", new[] { "env/bin/python" })]
    [InlineData("[py, -3.10]", new[] { "py", "-3.10" })]
    public void An_interpreter_may_have_arguments(string written, string[] expected)
    {
        var experiment = Load($"{Head}{Systems}model: {{python: sim.py:simulate, interpreter: {written}}}");
        Assert.Equal(expected, Assert.IsType<PythonSpec>(experiment.Model).Interpreter);
    }

    [Theory]
    [InlineData("python: sim.py", "as in sim.py:simulate")]
    [InlineData(@"python: 'C:\models\sim.py'", "as in sim.py:simulate")]
    [InlineData("command: [\".\\bin\\run.exe\"]", "single quotes")]
    [InlineData("assembly: \"bin\\Plant.dll\"", "single quotes")]
    [InlineData("command: [sim], mode: once, pattern: \"\\bcost (.*)\"", "single quotes")]
    [InlineData("python: other.py:simulate", "There is no file 'other.py'")]
    [InlineData("python: sim.py:simulate, mode: once", "has no key 'mode'")]
    public void A_wrong_model_is_refused_at_its_line(string model, string expected)
    {
        var problem = Assert.Single(Problems($"{Head}{Systems}model: {{{model}}}"));
        Assert.StartsWith("e.yaml:5:", problem);
        Assert.Contains(expected, problem);
    }

    [Theory]
    [InlineData("{csv: d.csv}", "high low")]
    [InlineData("{grid: {load: [1.0, 0.50]}}", "load=0.5 load=1")]
    [InlineData("[{name: a, load: 0.50}, {name: b, load: 1.0}]", "a b")]
    [InlineData("{columns: [name, other, load], rows: [[a, null, 0.50], [b, 3, 1.]]}", "a b")]
    public void A_number_can_be_passed_as_typed_in_a_run_and_in_its_resumption(string systems, string names)
    {
        Folder.Write("d.csv", "name;Load\nlow;0,50\nhigh;1,0");
        var first = Load(
            $$"""
            {{Head}}systems: {{systems}}
            model: {command: [sh, -c, 'echo "$0 $1" >>seen; echo 1', '{load:typed}', '{load}'], mode: once}
            """
        );
        var resumed = ExperimentReader.Parse(first.Resolved, "resolved.json", ModelPolicy.Local);
        foreach (var study in new[] { first.Study, resumed.Study })
        {
            File.Delete(Folder["seen"]);
            using var simulator = study.Model.CreateSimulator(new());
            foreach (var (index, system) in study.Systems.Index())
            {
                simulator.Run(system, study.Streams(index), 0, new double[1], CancellationToken.None);
            }

            Assert.Equal(["0.50 0.5", "1.0 1"], File.ReadAllLines(Folder["seen"]).Order(StringComparer.Ordinal));
            Assert.Equal(names.Split(' '), study.Systems.Select(system => system.Name));
        }
    }

    [Fact]
    public void A_parameter_in_a_template_counts_as_passed()
    {
        Folder.Write("run.in", "{Buffer}");
        var study = Load(
            Head
                + Systems
                + "model: {command: [./sim, '{servers}'], mode: once, "
                + "templates: {run: run.in}, read: out, files: '*.py'}"
        ).Study;
        Assert.Empty(study.Model.Warnings(study.Systems));
        Assert.Equal(["*.py", "run.in", "sim.py"], study.Model.Fingerprint().Keys);
    }
}
