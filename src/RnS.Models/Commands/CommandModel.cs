using System.Text.RegularExpressions;
using RnS.Modelling;
using RnS.Models.Processes;
using RnS.Settings;
using static System.FormattableString;

namespace RnS.Models.Commands;

/// <summary>A user's program, in any language. Unless a subclass says otherwise, it is a long-lived command.</summary>
internal partial class CommandModel(CommandSpec spec) : ModelSource
{
    /// <summary>
    /// A child is reported as silent after <see cref="MinSilence"/> plus this many of its usual replications.
    /// </summary>
    private const int SilentReplications = 100;

    private static readonly TimeSpan MinSilence = TimeSpan.FromSeconds(10);

    private int _hasReportedSilence;

    public CommandSpec Spec => spec;

    public ParameterAliases Aliases { get; } = new();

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

    /// <summary>Whether the model's own code is given the 53-bit seed.</summary>
    public virtual bool GetsLongSeed => true;

    public static CommandModel? Open(CommandSpec spec, List<ValidationError> errors)
    {
        var problems = Check(spec).ToList();
        errors.AddRange(problems);
        if (problems.Count > 0)
        {
            return null;
        }

        return spec.Once ? OnceModel.Create(spec, errors) : new CommandModel(spec);
    }

    /// <summary>The command as it could be typed into a POSIX shell.</summary>
    public static string Display(IEnumerable<string> command) =>
        string.Join(
            ' ',
            command
                .Select(AttemptFailure.Shorten)
                .Select(argument => Plain().IsMatch(argument) ? argument : $"'{argument.Replace("'", @"'\''")}'")
        );

    public override ISimulator CreateSimulator(SimulatorSetup setup) => new JsonLinesSimulator(this, setup);

    public override string? PathOf(string file) => ModelFiles.PathOf(spec, file);

    public override bool TryTakeForOutput(string file)
    {
        // A model with a scratch folder writes there, and the user has vouched that the further files are inputs.
        var isGuessed = !spec.HasScratchFolder && CommandFiles.Inputs(spec.Arguments).Contains(file);
        if (!isGuessed || CommandFiles.IsCode(file) || ModelFiles.Lists(spec, file))
        {
            return false;
        }

        Notify(
            $"rns: {Display([file])} changed during the first replications, so it is taken for the model's output and "
                + "is not watched. If it is an input that was edited, start a new run, and list it under 'files'."
        );
        return true;
    }

    public override IReadOnlyDictionary<string, string> Fingerprint() =>
        ModelFiles.Fingerprint(spec, FileHashes.Of(InputFiles(), spec.Directory));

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

    /// <summary>The names that may be those of the model's files, from its folder.</summary>
    protected virtual IEnumerable<string> InputFiles() =>
        CommandFiles.Program(spec.Arguments[0], spec.Directory).Concat(CommandFiles.Inputs(spec.Arguments));

    private static IEnumerable<ValidationError> Check(CommandSpec spec)
    {
        if (spec.Arguments is not [{ Length: > 0 }, ..] || spec.Arguments.Any(argument => argument.Contains('\0')))
        {
            yield return new(
                "model.command",
                "'command' must list a program and its arguments, such as [python3, sim.py]."
            );
        }

        if (!spec.Once && Placeholders.Names(spec.Arguments).Any(name => name is "seed" or "seed31"))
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

        if (!spec.Once && spec.HasScratchFolder)
        {
            var key = spec.Read is null ? "templates" : "read";
            yield return new($"model.{key}", $"'{key}' needs 'mode: once'.");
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
}
