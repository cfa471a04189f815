/**
 * Makes an array, as a literal would. But once many arrays of one literal have lived long, V8 makes all later ones
 * in its old generation, where they keep what they held alive. So one large call would slow all small ones.
 */
export const listOf = <Item>(...items: Item[]): Item[] => items;
