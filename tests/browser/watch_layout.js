// Gives a widget's element a method faults(): every jump in its layout from now on, and
// everything that does not fit. It looks at each change of the page, so brief jumps count too.
async panel => {
    await document.fonts.ready;
    const found = new Set();
    const measure = () => {
        const origin = panel.getBoundingClientRect();
        const parts = panel.querySelectorAll('button, select, .widget-slider, svg[viewBox]');
        return JSON.stringify([panel, ...parts]
            .map(part => part.getBoundingClientRect())
            .filter(box => box.width)
            .map(box => [box.x - origin.x, box.y - origin.y, box.width, box.height].map(Math.round)));
    };
    const first = measure();
    const look = () => {
        if (!panel.isConnected) return;
        if (measure() !== first) found.add(`the layout jumped from ${first} to ${measure()}`);
        if (panel.getBoundingClientRect().right > innerWidth) found.add('wider than the window');
        for (const part of [panel.closest('.jp-OutputArea-output'), panel, ...panel.children]) {
            if (part.scrollWidth > part.clientWidth + 1) found.add(`${part.className} scrolls`);
        }
        const picture = panel.querySelector('svg[viewBox]');
        const frame = picture.getBoundingClientRect();
        if (frame.width < picture.viewBox.baseVal.width - 1) found.add('the picture is shrunk');
        for (const text of picture.querySelectorAll('text:not(:empty)')) {
            const {left, right, top, bottom} = text.getBoundingClientRect();
            if (left < frame.left || right > frame.right || top < frame.top || bottom > frame.bottom) {
                found.add(`"${text.textContent}" is cut off`);
            }
        }
    };
    new MutationObserver(look).observe(panel, {subtree: true, childList: true, attributes: true});
    panel.faults = () => (look(), [...found]);
}
