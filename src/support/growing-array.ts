/** A typed array that is filled from the front, for contents whose size no header can be trusted to give. */
export class GrowingArray<Items extends Float64Array | Uint32Array> {
  items: Items;
  length = 0;

  constructor(private readonly Type: new (length: number) => Items) {
    this.items = new Type(64);
  }

  push(value: number): void {
    if (this.length === this.items.length) this.grow();
    this.items[this.length++] = value;
  }

  append(values: ArrayLike<number>): void {
    while (this.length + values.length > this.items.length) this.grow();
    this.items.set(values, this.length);
    this.length += values.length;
  }

  padTo(length: number, value: number): void {
    while (this.length < length) this.push(value);
  }

  toArray(): Items {
    return this.items.slice(0, this.length) as Items;
  }

  private grow(): void {
    const larger = new this.Type(2 * this.items.length);
    larger.set(this.items);
    this.items = larger;
  }
}
