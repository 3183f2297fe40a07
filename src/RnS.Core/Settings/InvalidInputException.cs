namespace RnS;

/// <summary>An experiment, option or file cannot be used. It lists every problem found, not only the first.</summary>
public sealed class InvalidInputException : Exception
{
    internal InvalidInputException(params IReadOnlyList<string> problems)
        : base(string.Join('\n', problems)) => Problems = problems;

    /// <summary>Each problem, with its place where it has one.</summary>
    public IReadOnlyList<string> Problems { get; }
}
