using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace RnS.Experiments;

/// <summary>
/// Collects the problems of one file, each with its line. An error that repeats is shown a few times and then counted.
/// </summary>
internal sealed class InputErrors(string source)
{
    /// <summary>A search for errors may stop at this many, so that a huge wrong file is refused quickly.</summary>
    public const int SearchLimit = 1000;

    private const int RepeatsShown = 10;
    private const int KindsShown = 50;
    private const int MaxQuotedLength = 60;
    private const int QuotedPrefixLength = 57;
    private readonly List<(int Line, string Message)> _shown = [];
    private readonly Dictionary<(string, int), int> _repeats = [];
    private readonly List<InputErrors> _included = [];
    private int _count;

    /// <summary>How many were found, here and in the files included.</summary>
    public int Count => _included.Count == 0 ? _count : _count + _included.Sum(other => other.Count);

    /// <summary>A user's text, in quotes and cut to a readable length.</summary>
    public static string Quote(string text)
    {
        if (text.Length <= MaxQuotedLength)
        {
            return $"'{text}'";
        }

        // A surrogate pair is never cut in two.
        var length = char.IsLowSurrogate(text[QuotedPrefixLength]) ? QuotedPrefixLength - 1 : QuotedPrefixLength;
        return $"'{text[..length]}…'";
    }

    /// <summary>A problem that ends the reading of a file.</summary>
    public static InvalidInputException Fatal(string source, long line, string message) =>
        new(Place(source, line) + message);

    /// <summary>
    /// Two errors count as repeats if they come from one place in the code with the same <paramref name="kind"/>.
    /// </summary>
    public void Add(int line, string message, [CallerMemberName] string kind = "", [CallerLineNumber] int site = 0)
    {
        _count++;
        var known = _repeats.TryGetValue((kind, site), out var repeats);
        if (!known && _repeats.Count >= KindsShown)
        {
            return;
        }

        _repeats[(kind, site)] = repeats + 1;
        if (repeats < RepeatsShown)
        {
            _shown.Add((line, message));
        }
    }

    /// <summary>The collector for a file that this one names.</summary>
    public InputErrors Include(string file)
    {
        _included.Add(new(file));
        return _included[^1];
    }

    /// <summary>Takes over the problems that ended the reading of another file.</summary>
    public void Add(int line, InvalidInputException error)
    {
        foreach (var problem in error.Problems)
        {
            Add(line, problem);
        }
    }

    public void ThrowIfAny()
    {
        if (Count > 0)
        {
            throw new InvalidInputException([.. Messages()]);
        }
    }

    private static string Place(string source, long line) =>
        line > 0 ? Invariant($"{source}:{line}: ") : "command line: ";

    private IEnumerable<string> Messages()
    {
        foreach (var (line, message) in _shown.OrderBy(error => error.Line))
        {
            yield return Place(source, line) + message;
        }

        if (_count > _shown.Count)
        {
            var qualifier = _count >= SearchLimit ? "at least " : "";
            yield return Invariant($"{source}: and {qualifier}{_count - _shown.Count:N0} more like these.");
        }

        foreach (var message in _included.SelectMany(other => other.Messages()))
        {
            yield return message;
        }
    }
}
