using System.Text.RegularExpressions;
using RnS.Experiments.Documents;

namespace RnS.Experiments.Files.Systems;

/// <summary>The form in which the user typed a number, for a program that wants 0.50 and not 0.5.</summary>
internal static partial class TypedText
{
    /// <summary>
    /// Null for anything but a number. A resumed run has only the resolved experiment, which is JSON, so a form that
    /// JSON lacks, such as .5 or +1, is given as it will be stored.
    /// </summary>
    public static string? Of(Node node)
    {
        if (node.Content is not Literal { Value: long or double } number)
        {
            return null;
        }

        return NotInJson().IsMatch(number.Text) ? Literal.Of(number.Value)!.Text : number.Text;
    }

    [GeneratedRegex(@"\+(?<![eE]\+)|(?<![0-9])\.|\.(?![0-9])")]
    private static partial Regex NotInJson();
}
