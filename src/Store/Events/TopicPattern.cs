namespace Logherd.Store.Events;

/// <summary>An AMQP topic pattern: words joined by dots, where <c>*</c> is one word and <c>#</c> any number.</summary>
internal sealed class TopicPattern(string pattern)
{
    private readonly string[] _words = pattern.Split('.');

    public bool Matches(string routingKey)
    {
        var keyWords = routingKey.Split('.');

        // fits[n] says whether the pattern so far matches the key's first n words. Backtracking could take for ever.
        var fits = new bool[keyWords.Length + 1];
        fits[0] = true;
        foreach (var word in _words)
        {
            fits = word == "#" ? AfterAnyWords(fits) : AfterOneWord(fits, word, keyWords);
        }

        return fits[^1];
    }

    private static bool[] AfterAnyWords(bool[] fits)
    {
        for (var count = 1; count < fits.Length; count++)
        {
            fits[count] |= fits[count - 1];
        }

        return fits;
    }

    private static bool[] AfterOneWord(bool[] fits, string word, string[] keyWords)
    {
        var next = new bool[fits.Length];
        for (var count = 1; count < fits.Length; count++)
        {
            next[count] = fits[count - 1] && (word == "*" || word == keyWords[count - 1]);
        }

        return next;
    }
}
