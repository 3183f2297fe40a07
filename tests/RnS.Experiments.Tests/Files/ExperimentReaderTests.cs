using System.Text;
using CsCheck;
using RnS.Experiments.Files;
using RnS.Models;

namespace RnS.Experiments.Tests.Files;

public sealed class ExperimentReaderTests : ExperimentFiles
{
    [Fact]
    public void Every_key_reaches_the_study()
    {
        var experiment = Load(
            """
            name: 007
            goal: minimize
            delta: 0,5
            confidence: .9
            seed: -3
            procedure: {name: race, first_stage: 20}
            budget: 1e6
            time_limit: 1h30m
            top: 2
            measure: {probability: {below: 5}}
            output: wait
            range: [0, 1_000]
            model: {command: [python3, 1.10, "--n={n}"], mode: once, pattern: 'x=(\d+)', timeout: 90, retries: 4}
            systems: [{name: a, n: 1, count: 3}]
            """
        );
        var options = experiment.Study.Options;
        Assert.Equal(
            new SelectionOptions
            {
                Goal = Goal.Minimize,
                Delta = 0.5,
                Confidence = 0.9,
                Seed = -3,
                Procedure = "race",
                ProcedureOptions = options.ProcedureOptions,
                Budget = 1_000_000,
                Top = 2,
                Measure = Measure.ProbabilityBelow(5),
                Output = "wait",
                Range = (0, 1000),
            },
            options
        );
        Assert.Equal("20", options.ProcedureOptions["first_stage"]);
        Assert.Equal(("007", TimeSpan.FromMinutes(90)), (experiment.Name, experiment.TimeLimit));
        var command = Assert.IsType<CommandSpec>(experiment.Model);
        Assert.Equal(["python3", "1.10", "--n={n}"], command.Arguments);
        Assert.Equal(
            (Folder.Root, true, @"x=(\d+)", TimeSpan.FromSeconds(90), 4),
            (command.Directory, command.Once, command.Pattern, command.Timeout, command.Retries)
        );
    }

    [Fact]
    public void Resolving_settles_the_name_the_seed_and_the_procedure()
    {
        var experiment = Load(
            "goal: maximize\nbudget: 5000\nmodel: {builtin: flow-line, rate_total: 5, buffer_total: 3}",
            file: "line.yaml"
        );
        Assert.Equal(("line", 12), (experiment.Name, experiment.Study.Systems.Count));
        Assert.Contains($"\"seed\": {experiment.Study.Options.Seed},", experiment.Resolved);
        Assert.Contains("\"procedure\": \"awd\"", experiment.Resolved);
        Assert.DoesNotContain("systems", experiment.Resolved);
    }

    [Fact]
    public void The_stored_format_is_still_read_and_written()
    {
        Folder.Write("wards.csv", "name,family,mean,sd\n007,normal,4.5,1\nCafé,exponential,2,\n");
        var stored = File.ReadAllText(
            Repository.Path("tests", "RnS.Experiments.Tests", "Files", "Samples", "experiment-1.json")
        );
        var written = Load(
            """
            {goal: minimize, delta: 0.25, confidence: 0.9, seed: 7, procedure: {name: race, first_stage: 20},
             budget: 100000, time_limit: 30m,
             measure: {probability: {above: 5}}, model: {builtin: distribution}, systems: {csv: wards.csv}}
            """,
            file: "wards.yaml"
        );
        Assert.Equal(stored, written.Resolved);
        Assert.Equal(
            ["007: family=normals mean=4.5d sd=1", "Café: family=exponentials mean=2"],
            Describe(Load(stored, file: "experiment.json"))
        );
    }

    [Fact]
    public void A_later_format_is_refused_without_judging_its_keys() =>
        Assert.StartsWith("e.yaml:2: This experiment has format 2", Assert.Single(Problems("novelty: 1\nformat: 2")));

    [Fact]
    public void All_problems_come_at_once_each_with_its_line()
    {
        var problems = Problems(
            """
            goal: biggest
            delta: -1
            confidance: 0.9
            procedure:
              name: race
              first_stge: 20
            model: {builtin: distribution}
            systems:
              - name: a
                family: normal
                mean: 1
                sd: -2
              - {name: a, family: constant, mean: 1}
            top: many
            """
        );
        Assert.Equal(
            [1, 2, 3, 6, 12, 13, 14],
            problems.Select(problem =>
                int.Parse(problem.Split(':')[1], System.Globalization.CultureInfo.InvariantCulture)
            )
        );
        Assert.EndsWith("Did you mean 'confidence'?", problems[2]);
        Assert.EndsWith("Did you mean 'first_stage'?", problems[3]);
        Assert.EndsWith("Two systems are named 'a'; the first is on line 9.", problems[5]);
    }

    [Theory]
    [InlineData("e.yaml", FlowLine + "delta: 2", "e.yaml:5: 'delta' is given twice; the first is on line 2.")]
    [InlineData("e.yaml", FlowLine + "budget: 3", "e.yaml:5: A budget of 3 is too small")]
    [InlineData("e.yaml", FlowLine + "time_limit: soon", "e.yaml:5: 'time_limit' must be a length of time")]
    [InlineData("e.yaml", FlowLine + "---\ngoal: minimize", "e.yaml:5: A second document")]
    [InlineData("e.yaml", FlowLine + "procedure:\n\tname: race", "e.yaml:6: This is not valid YAML.")]
    [InlineData("e.yaml", FlowLine + "top: *none", "e.yaml:5: No complete anchor")]
    [InlineData(
        "e.yaml",
        Head + "model: {builtin: flowline}",
        "e.yaml:4: There is no built-in model 'flowline'. Did you mean 'flow-line'?"
    )]
    [InlineData("e.yaml", Head + "model: {comand: [a]}", "e.yaml:4: 'model' needs one of")]
    [InlineData("e.yaml", Head + "model: {command: python3 sim.py}", "e.yaml:4: 'command' must be a list")]
    [InlineData("e.yaml", Open, "e.yaml:1: 'systems' is missing")]
    [InlineData(
        "e.yaml",
        "goal: maximize\ndelta: 1,000\nmodel: {builtin: flow-line}",
        "e.yaml:2: 'delta' must be a number, not '1,000'."
    )]
    [InlineData("e.yaml", "", "e.yaml:1: An experiment has keys")]
    [InlineData("e.json", "{\"goal\": \"maximize\",\n\"delta\": 1\n\"top\": 1}", "e.json:3: This is not valid JSON.")]
    [InlineData(
        "e.json",
        "{\"goal\": \"maximize\", // why\n\"delta\":\n0, \"model\": {\"builtin\": \"flow-line\"},}",
        "e.json:2: 'delta' must be a number above 0"
    )]
    public void An_error_is_reported_once_at_its_place(string file, string text, string expected) =>
        Assert.StartsWith(expected, Assert.Single(Problems(text, file: file)));

    [Fact]
    public void An_error_that_repeats_is_counted()
    {
        var problems = Problems(
            Head + "model: {builtin: distribution}\nsystems: {grid: {family: normal, mean: {from: 1, to: 500}}}"
        );
        Assert.Equal(11, problems.Length);
        Assert.Equal("e.yaml: and 490 more like these.", problems[^1]);
    }

    [Fact]
    public void Overrides_replace_the_file_and_are_blamed_for_their_own_errors()
    {
        const string Text = FlowLine + "procedure: {name: race, first_stage: 20}";
        var changed = Load(
            Text,
            new()
            {
                Seed = 9,
                Delta = 1e-9,
                Confidence = 0.99,
                Budget = 5000,
                TimeLimit = TimeSpan.FromSeconds(1.5),
                Procedure = "race",
            }
        );
        var options = changed.Study.Options;
        Assert.Equal(
            (9, 1e-9, 0.99, 5000, TimeSpan.FromSeconds(1.5)),
            (options.Seed, options.Delta, options.Confidence, options.Budget, changed.TimeLimit)
        );
        Assert.Single(options.ProcedureOptions);
        Assert.Empty(Load(Text, new() { Procedure = "rinott" }).Study.Options.ProcedureOptions);
        Assert.Equal(
            "30",
            Load(Text, new() { Procedure = "{name: rinott, first_stage: 30}" }).Study.Options.ProcedureOptions[
                "first_stage"
            ]
        );
        Assert.All(Problems(Text, new() { Delta = 0, Procedure = "{name: race, nope: 1}" }), problem =>
            Assert.StartsWith("command line: ", problem)
        );
    }

    [Fact]
    public void A_moved_model_is_found_in_its_new_directory()
    {
        var resolved = Load(Open + "systems: [a, b]").Resolved;
        var moved = Directory.CreateDirectory(Folder["moved"]).FullName;
        var experiment = ExperimentReader.Parse(resolved, "run", ModelPolicy.Local, new() { ModelDirectory = moved });
        Assert.Equal(moved, Assert.IsType<CommandSpec>(experiment.Model).Directory);
        Assert.Contains("moved\"", experiment.Resolved);
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("windows-1252", false)]
    public void Any_usual_encoding_gives_the_same_experiment(string name, bool mark)
    {
        const string Text = Open + "systems: [Café, Straße]\n";
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        var clean = Load(Text).Resolved;
        File.WriteAllBytes(
            Folder["e.yaml"],
            [.. mark ? encoding.GetPreamble() : [], .. encoding.GetBytes(Text.ReplaceLineEndings("\r\n"))]
        );
        Assert.Equal(clean, ExperimentReader.Load(Folder["e.yaml"], new()).Resolved);
    }

    [Fact]
    public void Size_nesting_and_aliases_are_bounded()
    {
        var bomb =
            "a0: &a0 [x, x]\n"
            + string.Concat(Enumerable.Range(1, 25).Select(i => $"a{i}: &a{i} [*a{i - 1}, *a{i - 1}, *a{i - 1}]\n"));
        var chain = "a0: &a0 [x]\n" + string.Concat(Enumerable.Range(1, 40).Select(i => $"a{i}: &a{i} [*a{i - 1}]\n"));
        Assert.Contains("Aliases expand", Assert.Single(Problems(bomb)));
        Assert.Contains("nested more than 32", Assert.Single(Problems(chain)));
        Assert.Contains("nested more than 32", Assert.Single(Problems("a: " + new string('[', 100_000))));
        Assert.Contains(
            "nested more than 32",
            Assert.Single(Problems("{\"a\": " + new string('[', 100_000), file: "e.json"))
        );

        var padding = new string(' ', 16 << 20);
        Assert.Contains("may take 16 MB", Assert.Single(Problems(FlowLine + padding)));
        Assert.Equal(12, Load(Load(FlowLine).Resolved + padding, file: "experiment.json").Study.Systems.Count);
    }

    [Theory]
    [InlineData("500ms", 0.5)]
    [InlineData("1.5h", 5400)]
    [InlineData("1d 2h 3m 4s", 93784)]
    [InlineData("45", 45)]
    [InlineData("0s", 0)]
    [InlineData("-5", 0)]
    [InlineData("25d", 0)]
    [InlineData("NaN", 0)]
    [InlineData("5 months", 0)]
    public void Durations_are_read_or_refused(string text, double seconds) =>
        Assert.Equal(
            (seconds > 0, TimeSpan.FromSeconds(seconds)),
            (Durations.TryParse(text, out var duration), duration)
        );

    [Fact]
    public void A_damaged_experiment_is_read_consistently_or_refused_with_a_place()
    {
        const string Yaml =
            Head + "measure: {probability: {above: 2}}\nrange: [0, 9]\nmodel: {builtin: distribution}\n";
        string[] texts =
        [
            Yaml + "systems:\n- &a {name: a, family: normal, mean: 1, sd: 2}\n- {<<: *a, name: 'b', count: 2}",
            Yaml + "systems: {grid: {family: [poisson, constant], mean: {from: 1, to: 2, step: 0.5}}}",
            Load(Yaml + "systems: {columns: [name, family, mean], rows: [[a, poisson, 1], [b, poisson, 2]]}").Resolved,
        ];
        string[] pieces =
        [
            "",
            "[",
            "]",
            "{",
            "}",
            ":",
            ",",
            "\"",
            "'",
            "\n",
            " ",
            "-",
            "*a",
            "!",
            "~",
            "0",
            ".",
            "\\u0000",
            "? ",
        ];
        var edits = Gen.Select(Gen.Int[0, 999], Gen.Int[0, 6], Gen.Int[0, pieces.Length - 1].Select(i => pieces[i]));
        var random = new PCG(1, 1);
        for (var trial = 0; trial < 1500; trial++)
        {
            var text = edits
                .Array[1, 2]
                .Generate(random, null, out _)
                .Aggregate(texts[trial % texts.Length], (before, edit) =>
                {
                    var (position, removed, inserted) = edit;
                    var at = position % before.Length;
                    return before[..at] + inserted + before[Math.Min(before.Length, at + removed)..];
                });
            Experiment experiment;
            try
            {
                experiment = ExperimentReader.Parse(text, "e", new(IsTrusted: false));
            }
            catch (InvalidInputException error)
            {
                Assert.All(error.Problems, problem => Assert.Matches("^e:([0-9]+:| and) ", problem));
                continue;
            }

            var again = ExperimentReader.Parse(experiment.Resolved, "e.json", new(IsTrusted: false));
            Assert.Equal(experiment.Resolved, again.Resolved);
            Assert.Equal(Describe(experiment), Describe(again));
        }
    }
}
