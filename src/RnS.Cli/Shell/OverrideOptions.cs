using System.CommandLine;
using System.CommandLine.Parsing;
using RnS.Engine;
using RnS.Experiments.Documents;
using RnS.Experiments.Files;

namespace RnS.Cli.Shell;

/// <summary>The flags that replace an experiment's keys, shared by the commands that read one.</summary>
internal sealed class OverrideOptions
{
    private readonly Option<long?> _seed = new("--seed") { Description = "The seed of all random streams." };
    private readonly Option<double?> _delta = new("--delta") { Description = "The smallest difference that matters." };
    private readonly Option<double?> _confidence = new("--confidence")
    {
        Description = "The probability with which the guarantee holds.",
    };
    private readonly Option<long?> _budget = new("--budget")
    {
        Description = "Replications to spend, or not to exceed.",
        CustomParser = ParseBudget,
    };

    public OverrideOptions(Command command)
    {
        foreach (var option in new Option[] { _seed, _delta, _confidence, _budget })
        {
            command.Options.Add(option);
        }
    }

    /// <summary>A new <c>--workers</c> flag, which defaults to the number of cores.</summary>
    public static Option<int> Workers()
    {
        var option = new Option<int>("--workers")
        {
            Description = "Replications to run at once.",
            DefaultValueFactory = _ => Environment.ProcessorCount,
        };
        option.Validators.Add(result =>
        {
            if (
                result.Tokens is [var token]
                && int.TryParse(token.Value, out var workers)
                && workers is < 1 or > SimulationThreads.MaxWorkers
            )
            {
                result.AddError($"--workers must be from 1 to {SimulationThreads.MaxWorkers}, not {workers}.");
            }
        });
        return option;
    }

    /// <summary>A new <c>--model-dir</c> flag.</summary>
    public static Option<string?> ModelDirectory() =>
        new("--model-dir") { Description = "The model's folder, if it has moved.", HelpName = "DIR" };

    /// <summary>Leaves out of the help the flags whose values a run cannot change once it has begun.</summary>
    public void HideFixedSettings()
    {
        _seed.Hidden = true;
        _confidence.Hidden = true;
    }

    public Overrides Read(ParseResult parsed) =>
        new()
        {
            Seed = parsed.GetValue(_seed),
            Delta = parsed.GetValue(_delta),
            Confidence = parsed.GetValue(_confidence),
            Budget = parsed.GetValue(_budget),
        };

    /// <summary>Takes 1e6 and 1_000_000, as an experiment file does.</summary>
    private static long? ParseBudget(ArgumentResult result)
    {
        var count = Literal.Whole(result.Tokens[0].Value);
        if (count is null)
        {
            result.AddError($"--budget must be a whole number, not '{result.Tokens[0].Value}'.");
        }

        return count;
    }
}
