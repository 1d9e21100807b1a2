namespace SidecarRs.Methods;

public static class Numbering
{
    /// <summary>Gives equal keys the same number, counting from 0.</summary>
    public static int[] InOrderOfAppearance<TKey>(IEnumerable<TKey> keys)
        where TKey : notnull
    {
        var numbers = new Dictionary<TKey, int>();
        return [.. keys.Select(key => numbers.TryGetValue(key, out int number) ? number : numbers[key] = numbers.Count)];
    }
}
