namespace RnS.Settings;

/// <summary>Finds the word that a user probably meant.</summary>
internal static class Spelling
{
    /// <summary>Only this many letters are compared, so that a huge input takes little time.</summary>
    private const int MostLetters = 64;
    private const int MostListed = 30;

    /// <summary>"Did you mean 'x'?" for a near miss, and otherwise the list of choices.</summary>
    public static string Suggest(string typed, IEnumerable<string> choices)
    {
        var all = choices.ToList();
        var word = typed.Length > MostLetters ? typed[..MostLetters] : typed;
        var nearest = all.MinBy(choice => Distance(word, choice));
        if (nearest is null)
        {
            return "There are none to choose from.";
        }

        // A near miss has two wrong letters, or a third of them in a long word.
        if (Distance(word, nearest) <= Math.Max(2, word.Length / 3))
        {
            return $"Did you mean '{nearest}'?";
        }

        var ending = all.Count > MostListed ? ", …" : ".";
        return $"The choices are: {string.Join(", ", all.Take(MostListed))}{ending}";
    }

    /// <summary>Levenshtein's distance, ignoring letter case.</summary>
    private static int Distance(string a, string b)
    {
        var row = Enumerable.Range(0, b.Length + 1).ToArray();
        for (var i = 1; i <= a.Length; i++)
        {
            var diagonal = row[0];
            row[0] = i;
            for (var j = 1; j <= b.Length; j++)
            {
                var change = diagonal + (char.ToLowerInvariant(a[i - 1]) == char.ToLowerInvariant(b[j - 1]) ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.Min(change, Math.Min(row[j], row[j - 1]) + 1);
            }
        }

        return row[b.Length];
    }
}
