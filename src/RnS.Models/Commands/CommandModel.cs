using System.Text.RegularExpressions;
using RnS.Modelling;
using RnS.Models.Processes;
using RnS.Settings;
using static System.FormattableString;

namespace RnS.Models.Commands;

/// <summary>A user's program, in any language.</summary>
internal partial class CommandModel(CommandSpec spec) : ModelSource
{
    /// <summary>
    /// A child is reported as silent after <see cref="MinSilence"/> plus this many of its usual replications.
    /// </summary>
    private const int SilentReplications = 100;

    private static readonly TimeSpan MinSilence = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan PatternTimeout = TimeSpan.FromSeconds(5);

    private readonly string[] _placeholders = spec.Once ? [.. Placeholders.Names(spec.Arguments)] : [];
    private int _hasReportedSilence;

    public CommandSpec Spec => spec;

    public Regex? Pattern { get; } =
        spec.Pattern is null ? null : new(spec.Pattern, RegexOptions.CultureInvariant, PatternTimeout);

    /// <summary>Measures a child's silences and the cost of its replications.</summary>
    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>How long an idle child has to exit by itself, once its input is closed, before it is killed.</summary>
    public TimeSpan ExitGrace { get; init; } = TimeSpan.FromSeconds(1);

    public Action<string> Notify { get; init; } = Console.Error.WriteLine;

    public override bool IsExternal => true;

    public override bool IsDeterministic => spec.IsDeterministic;

    /// <summary>What a model that does not answer may be doing wrong.</summary>
    public virtual string ProtocolAdvice =>
        "It must print one line such as {\"id\":7,\"value\":1.5} for each request, with the request's id, "
        + "and then flush standard output.";

    public static CommandModel? Open(CommandSpec spec, List<ValidationError> errors)
    {
        var before = errors.Count;
        errors.AddRange(Check(spec));
        try
        {
            var model = new CommandModel(spec);
            return errors.Count == before ? model : null;
        }
        catch (RegexParseException error)
        {
            errors.Add(new("model.pattern", $"'pattern' is not a regular expression. {error.Message}"));
            return null;
        }
    }

    /// <summary>The command as it could be typed into a POSIX shell.</summary>
    public static string Display(IEnumerable<string> command) =>
        string.Join(
            ' ',
            command
                .Select(AttemptFailure.Shorten)
                .Select(argument => Plain().IsMatch(argument) ? argument : $"'{argument.Replace("'", @"'\''")}'")
        );

    public override ISimulator CreateSimulator(SimulatorSetup setup) =>
        spec.Once ? new OnceSimulator(this, setup) : new JsonLinesSimulator(this, setup);

    public override IEnumerable<ValidationError> Check(SimulatedSystem system) =>
        Placeholders.Check(_placeholders, system);

    public override IReadOnlyList<string> Warnings(IReadOnlyList<SimulatedSystem> systems) =>
        spec.Once ? UnusedParameters.Warnings(systems, _placeholders) : [];

    public override string PathOf(string file) => Path.Combine(spec.Directory, file);

    public override IReadOnlyDictionary<string, string> Fingerprint() => FileHashes.Of(InputFiles(), spec.Directory);

    /// <summary>
    /// A slow child cannot always be told from one that will never answer, so the user is told once, and the wait goes
    /// on.
    /// </summary>
    public void ReportLongSilence(TimeSpan silence, TimeSpan usual, OutputTail log)
    {
        var isUnusual = spec.Timeout is null && silence > MinSilence + (SilentReplications * usual);
        if (!isUnusual || Interlocked.Exchange(ref _hasReportedSilence, 1) != 0)
        {
            return;
        }

        var printed = log.Lines() is [.., var last]
            ? $" Its last line that was no answer: {AttemptFailure.Shorten(last)}"
            : "";
        var notice =
            Invariant($"rns: still waiting for {Display(spec.Arguments)} after {silence.TotalSeconds:F0} s, ")
            + $"which is fine if it is that slow. {ProtocolAdvice} Set 'timeout' to limit the wait.{printed}";
        Notify(string.Concat(notice.Select(c => char.IsControl(c) ? '?' : c)));
    }

    private static IEnumerable<ValidationError> Check(CommandSpec spec)
    {
        if (
            spec.Arguments is not [{ Length: > 0 } program, ..]
            || spec.Arguments.Any(argument => argument.Contains('\0'))
        )
        {
            yield return new(
                "model.command",
                "'command' must list a program and its arguments, such as [python3, sim.py]."
            );
        }
        else if (spec.Once && Placeholders.AnyIn(program))
        {
            yield return new("model.command", "The program's name cannot hold a placeholder; only its arguments can.");
        }

        if (!spec.Once && Placeholders.AnySeedIn(spec.Arguments))
        {
            yield return new(
                "model.command",
                "Placeholders such as {seed} need 'mode: once'; a long-lived command gets its seeds in each request."
            );
        }

        if (!spec.Once && spec.Pattern is not null)
        {
            yield return new("model.pattern", "'pattern' needs 'mode: once'.");
        }

        if (spec.Timeout <= TimeSpan.Zero)
        {
            yield return new("model.timeout", "'timeout' must be above zero.");
        }

        if (spec.Retries < 0)
        {
            yield return new("model.retries", "'retries' cannot be negative.");
        }
    }

    [GeneratedRegex(@"\A[\w./=:,+@%-]+\z")]
    private static partial Regex Plain();

    [GeneratedRegex(
        @"\A-*((?-i:o)|(\w+[-_])?(out|output|log|results?|report|save)([-_]?(file|path|to))?)\z",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex OutputOption();

    /// <summary>
    /// The program, if it is given as a path, and each argument or <c>option=value</c> that does not look like a file
    /// to write.
    /// </summary>
    protected virtual IEnumerable<string> InputFiles()
    {
        if (ProgramSearch.Here.OwnFile(spec.Arguments[0], spec.Directory) is { } program)
        {
            yield return program;
        }

        foreach (var (before, argument) in spec.Arguments.Zip(spec.Arguments.Skip(1)))
        {
            var option = before.StartsWith('-') ? before : "";
            var value = argument;
            if (argument.Split('=', 2) is [var name, var rest])
            {
                option = name;
                value = rest;
            }

            if (!OutputOption().IsMatch(option) && Path.GetExtension(value) is not (".log" or ".tmp"))
            {
                yield return value;
            }
        }
    }
}
