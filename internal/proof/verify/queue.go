package verify

type entry struct {
	key  wide
	node int32
}

// queue is a binary heap, least key first. Unlike container/heap it does not
// allocate for each entry.
type queue []entry

func (q *queue) push(e entry) {
	h := append(*q, e)
	i := len(h) - 1
	for ; i > 0 && e.key.less(h[(i-1)/2].key); i = (i - 1) / 2 {
		h[i] = h[(i-1)/2]
	}
	h[i], *q = e, h
}

func (q *queue) pop() entry {
	h, n := *q, len(*q)-1
	least, last, i := h[0], h[n], 0
	for child := 1; child < n; i, child = child, 2*child+1 {
		if child+1 < n && h[child+1].key.less(h[child].key) {
			child++
		}
		if !h[child].key.less(last.key) {
			break
		}
		h[i] = h[child]
	}
	h[i], *q = last, h[:n]
	return least
}
